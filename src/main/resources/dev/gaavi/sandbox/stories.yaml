experiments:
  - id: checkout
    features: {numeric: [age], categorical: [device]}
    arm: &halves {field: variant, control: A, treatment: B, propensity: 0.5}
    unit: user_id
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

  - id: loan-approvals
    arm: {field: sex, control: M, treatment: F, strata: [region, {field: income, edges: [40000, 80000]}]}
    tests:
      - {name: parity, outcome: {field: decision, is: approved}, equals: 0, band_by: region}
