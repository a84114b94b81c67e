format: 3
name: gearbox
model: shop
start: 2030-03-25 06:00
time_unit: 1h
machines:
  - {id: Saw, cell: A}
  - {id: Mill, cell: A}
  - {id: Oven, cell: B}
  - {id: Plater, cell: outside, unlimited: true}
resources:
  - {id: Ann}
  - {id: Bob}
parts:
  - id: Shaft
    labels: {product: Shaft 40, quantity: "80"}
    route:
      - machine: Saw
        time: 4
        with:
          - Ann
          - Bob
        attended: 0.5
        labels: {operation: "0010"}
      - {machine: Oven, time: 9, unbroken: true, wait: 2.5}
      - {machine: Plater, time: 20}
  - id: Gear
    due: 6
    earliness_cost: 0.25
    route:
      - options:
          - machine: Mill
            time: 3
            with:
              - Ann
          - machine: Mill
            time: 5
            with:
              - Bob
          - {machine: Saw, time: 7}
  - id: Box
    due: 45
    earliness_cost: 0.5
    after:
      - Shaft
      - Gear
    route:
      - machine: Mill
        time: 2
        with:
          - Bob
transfers:
  - {from: A, to: B, time: 2}
setups:
  - {machine: Mill, to: Box, time: 1}
downtime:
  - {start: 16, end: 24, every: 24}
  - {machine: Bob, start: 0, end: 8, every: 24}
overtime:
  - {start: 40, end: 42}
