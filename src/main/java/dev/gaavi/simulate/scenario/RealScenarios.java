package dev.gaavi.simulate.scenario;

import java.util.List;
import java.util.Locale;

/** Public data sets, each with every feature that was known before its outcome. */
public final class RealScenarios {
  private static final Published.Source HILLSTROM =
      new Published.Source(
          "hillstrom/hillstrom.csv",
          "Kevin Hillstrom's e-mail experiment, in github.com/W-Tran/uplift-modelling");
  private static final Published.Source EMPLOYMENT =
      new Published.Source(
          "employment/employment.csv.gz",
          "employment_MA_analysis.pq and employment_MA_analysis_target.pq, which join on id, in"
              + " github.com/NannyML/nannyml");
  private static final Published.Source NBA =
      new Published.Source(
          "nba/nba_games.csv",
          "nba_games.csv in github.com/fivethirtyeight/checking-our-work-data");
  private static final Published.Source COMPAS =
      new Published.Source(
          "compas/compas.csv",
          "compas-scores-two-years.csv in github.com/propublica/compas-analysis");

  public static final List<Scenario> ALL =
      List.of(
          email("Mens", "visit", 1),
          email("Mens", "conversion", 1),
          email("Mens", "spend", 499),
          email("Womens", "visit", 1),
          email("Womens", "conversion", 1),
          email("Womens", "spend", 499),
          new Published(
              "employment",
              EMPLOYMENT,
              """
              outcome: employed, equals: {field: predicted_probability},
              features: {numeric: [AGEP], categorical: [SCHL, MAR, RELP, DIS, ESP, CIT, MIG, MIL,
                ANC, NATIVITY, DEAR, DEYE, DREM, SEX, RAC1P]}
              """,
              range("employed", 1)),
          new Published(
              "nba",
              NBA,
              """
              outcome: prob1_outcome, equals: {field: prob1},
              features: {numeric: [prob1, season], categorical: [team1, team2]}
              """,
              range("prob1_outcome", 1)),
          compas("parity", ""),
          compas("false-positive-rate", "where: {two_year_recid: 0}"));

  private RealScenarios() {}

  private static String range(String field, int greatest) {
    return "outcome: {field: " + field + ", range: [0, " + greatest + "]}";
  }

  private static Scenario email(String mail, String outcome, int greatest) {
    return new Published(
        "hillstrom-" + mail.toLowerCase(Locale.ROOT) + "-" + outcome,
        HILLSTROM,
        """
        outcome: %s, equals: 0,
        arm: {field: segment, control: No E-Mail, treatment: %s E-Mail, propensity: 0.5},
        features: {numeric: [recency, history, mens, womens, newbie],
          categorical: [zip_code, channel]}
        """
            .formatted(outcome, mail),
        range(outcome, greatest));
  }

  private static Scenario compas(String criterion, String scope) {
    return new Published(
        "compas-" + criterion,
        COMPAS,
        """
        outcome: {field: decile_score, above: 4}, equals: 0,
        arm: {field: race, control: Caucasian, treatment: African-American, strata: []},
        """
            + scope,
        "");
  }
}
