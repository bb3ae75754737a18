sources:
  - {name: exposures, unit: user_id, time: ts}
  - {name: orders, unit: user_id, time: ts}
experiments:
  - id: checkout
    join:
      exposure: {from: exposures}
      window: 24h
      fields:
        converted: {from: orders, aggregate: any}
        past_orders: {from: orders, aggregate: count, before: 14d}
    arm: {field: variant, control: A, treatment: B, propensity: 0.5}
    features: {numeric: [past_orders], categorical: [device]}
    tests:
      - {name: any-effect, outcome: {field: converted, range: [0, 1]}, equals: 0, guarantee: exact, band_by: device}
