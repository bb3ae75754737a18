# An A/B test, and a template for risk models. checkout.csv holds made-up rows for the first.
experiments:
  - id: checkout
    features: {numeric: [age], categorical: [device]}
    arm: {field: variant, control: A, treatment: B, propensity: 0.5}
    unit: user_id
    tests:
      - {name: any-effect, outcome: converted, equals: 0, band_by: device}
      - {name: nobody-harmed, outcome: converted, at_least: 0}
      - {name: same-for-all, outcome: converted, constant: true}

  - id: risk-model-*
    features: {numeric: [score, income]}
    expire_after: 30d
    tests:
      - name: calibrated
        outcome: {field: defaulted, range: [0, 1]}
        equals: {field: score}
        tolerance: 0.02
        guarantee: exact
