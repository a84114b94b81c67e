format: 2
name: gearbox
model: shop
now: 6
machines:
  - {id: Saw, cell: A}
  - {id: Mill 1, cell: A}
  - {id: Mill 2, cell: B}
parts:
  - id: Shaft
    route:
      - {machine: Saw, time: 4, start: 0, end: 4.5}
      - options:
          - {machine: Mill 1, time: 5}
          - {machine: Mill 2, time: 3}
  - id: Gear
    route:
      - {machine: Mill 1, time: 3, start: 5, end: 8}
  - id: Box
    due: 20
    earliness_cost: 1
    after:
      - Shaft
      - Gear
    route:
      - {machine: Saw, time: 2}
transfers:
  - {from: A, to: B, time: 2}
