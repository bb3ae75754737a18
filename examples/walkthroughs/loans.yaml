experiments:
  - id: loans
    unit: applicant_id
    arm: {field: sex, control: M, treatment: F, strata: [region, {field: income, edges: [30000, 60000]}]}
    tests:
      - {name: parity, outcome: {field: decision, is: approved}, equals: 0, guarantee: exact, band_by: region}
