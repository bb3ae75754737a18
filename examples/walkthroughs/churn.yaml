experiments:
  - id: churn-model
    features: {categorical: [region]}
    tests:
      - name: calibrated
        outcome: {field: churned, range: [0, 1]}
        equals: {field: score}
        tolerance: 0.02
        guarantee: exact
        false_alarm_every: 1000000
