# The paper's Jobs data: did public counselling change reemployment for anyone?
# Data: Behaghel, Crépon and Gurgand (2014), CC BY 4.0, as data/behaghel.csv in
# github.com/CausalML/TreatmentEffectRisk. The propensity holds only after resampling by `sw`:
#   awk -v rows=10000 -f examples/resample-jobs.awk behaghel.csv > jobs.csv
experiments:
  - id: jobs
    features:
      numeric: [
        age, Number_of_children, exper, salaire.num, mois_saisie_occ, ndem, College_education,
        nivetude2, Vocational, High_school_dropout, Manager, Technician, Skilled_clerical_worker,
        Unskilled_clerical_worker, Skilled_blue_colar, Unskilled_blue_colar, Woman, Married, French,
        African, Other_Nationality, Paris_region, North, Other_regions,
        Employment_component_level_1, Employment_component_level_2, Employment_component_missing,
        Economic_Layoff, Personnal_Layoff, End_of_Fixed_Term_Contract, End_of_Temporary_Work,
        Other_reasons_of_unemployment, Statistical_risk_level_2, Statistical_risk_level_3,
        Other_Statistical_risk, Search_for_a_full_time_position, Sensitive_suburban_area, Insertion,
        Interim, Conseil]
    arm: {field: A_public, control: 0, treatment: 1, propensity: 0.0859}
    burn_in: 2000
    tests:
      - {name: paper, outcome: Y, equals: 0, preset: paper}
      - {name: default, outcome: Y, equals: 0}
