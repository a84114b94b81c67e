# A small gearbox plant that uses every key of an instance. Only machines and parts are required.
format: 1
name: gearbox-plant
model: shop

# With these two, times may be written as dates, and plans show dates.
start: 2030-03-25 06:00
time_unit: minutes

machines:
  - {id: Saw, cell: Cutting}
  - {id: Lathe, cell: Machining}
  - {id: Mill, cell: Machining}
  - {id: Oven, cell: Finishing}
  - {id: Grinder, cell: Finishing}

parts:
  - id: Input shaft
    family: Steel
    due: 2030-03-25 15:00
    earliness_cost: 0.5 # per minute
    tardiness_cost: 8
    move_time: 10 # into another cell, where no transfer is listed
    route:
      - {machine: Saw, time: 25}
      - {machine: Lathe, time: 95}
      - {machine: Oven, time: "2:30"}
      - {machine: Grinder, time: 60}
  - id: Output shaft
    family: Steel
    due: 2030-03-26 09:00
    earliness_cost: 0.5
    tardiness_cost: 6
    move_time: 10
    route: # a machine may come twice
      - {machine: Saw, time: 30}
      - {machine: Lathe, time: 110}
      - {machine: Mill, time: 45}
      - {machine: Oven, time: "2:30"}
      - {machine: Lathe, time: 20}
  - id: Housing
    family: Cast iron
    release: 2030-03-25 08:30 # the castings arrive
    due: 2030-03-25 17:00
    earliness_cost: 1.25
    tardiness_cost: 10
    move_time: {Machining: 15, Finishing: 20} # by the cell that it enters
    route:
      - {machine: Mill, time: 180}
      - {machine: Grinder, time: 42.5}
  - id: Bearing cap
    family: Cast iron
    due: 420 # minutes after the start
    tardiness_cost: 3
    route:
      - {machine: Lathe, time: 55}
      - {machine: Mill, time: 35}
  - id: Worm wheel
    family: Bronze
    due: 2030-03-25 20:00
    earliness_cost: 2
    tardiness_cost: 5
    move_time: 10
    route:
      - {machine: Saw, time: 15}
      - {machine: Lathe, time: 70}
      - {machine: Mill, time: 120}
  - id: Spacers # for stock: no due date, so no costs
    family: Steel
    route:
      - {machine: Saw, time: 40}
      - {machine: Grinder, time: 50}

transfers: # both ways, unless the reverse is listed
  - {from: Cutting, to: Machining, time: 5}

setups:
  - {to: Steel, time: 15}
  - {to: Cast iron, time: 20}
  - {to: Bronze, time: 15}
  - {from: Cast iron, to: Bronze, time: 35} # the chips must not mix
  - {machine: Oven, to: Steel, time: 60}

downtime:
  - {machine: Mill, start: 2030-03-25 12:00, end: 2030-03-25 13:00}

shifts: # all other time is downtime
  - {days: Mon-Fri, start: "06:00", end: "22:00"}
  - {machine: Oven, days: daily, start: "00:00", end: "24:00"}
