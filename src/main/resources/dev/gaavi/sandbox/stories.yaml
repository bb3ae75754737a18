sources:
  - {name: exposures, unit: user_id, time: ts, lateness: 10m}
  - {name: orders, unit: customer.id, time: placed_at, lateness: 10m}

experiments:
  - id: checkout
    join:
      exposure: {from: exposures, where: {flag: checkout}}
      window: 30m
      fields:
        converted: {from: orders, aggregate: any, where: {status: paid}}
    features: {numeric: [age], categorical: [device]}
    arm: &halves {field: variant, control: A, treatment: B, propensity: 0.5}
    tests:
      - {name: any-effect, outcome: converted, equals: 0, band_by: device}

  - id: button-colour
    features: {numeric: [age], categorical: [device]}
    arm: *halves
    unit: user_id
    tests:
      - {name: any-effect, outcome: converted, equals: 0}

  - id: credit-model
    features: {numeric: [age, income, score]}
    tests:
      - name: calibrated
        outcome: {field: defaulted, range: [0, 1]}
        equals: {field: score}
        tolerance: 0.02
        guarantee: exact

  - id: fraud-model
    features: {categorical: [channel]}
    tests:
      - {name: calibrated, outcome: fraud, equals: {field: score}, tolerance: 0.02, false_alarm_every: 10000000}

  - id: loan-approvals
    arm: {field: sex, control: M, treatment: F, strata: [region, {field: income, edges: [40000, 80000]}]}
    tests:
      - {name: parity, outcome: {field: decision, is: approved}, equals: 0, band_by: region}
