# The four-fifths rule for every group, and for race within sex. A low score is the favourable decision.
# Data: ProPublica (Angwin, Larson, Mattu and Kirchner, 2016), compas-scores-two-years.csv in
# github.com/propublica/compas-analysis.
experiments:
  - id: compas
    guarantee: exact
    arm: &races
      field: race
      control: Caucasian
      treatments: [African-American, Hispanic, Asian, Native American, Other]
      strata: []
    tests:
      - &rule {name: four-fifths, outcome: {field: decile_score, is: [1, 2, 3, 4]}, at_least: -0.2, relative: true}
      - {<<: *rule, name: within-sex, arm: {<<: *races, strata: [sex]}, band_by: sex}
