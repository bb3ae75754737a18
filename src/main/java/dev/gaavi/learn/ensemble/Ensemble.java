package dev.gaavi.learn.ensemble;

import dev.gaavi.learn.Corner;
import dev.gaavi.learn.Features;
import dev.gaavi.learn.Layout;
import dev.gaavi.learn.RecentRows;
import dev.gaavi.learn.Regressor;
import dev.gaavi.learn.smile.SmileTrees;
import dev.gaavi.state.StateChannel;
import dev.gaavi.stats.Moments;
import dev.gaavi.stats.Numbers;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Experts of different shapes, combined online. It has no units: the target is scaled as it comes.
 */
public final class Ensemble implements Regressor {
  private static final int WINDOW = 2048;
  private static final double RECENT_ROWS = 4096;
  private static final double LARGEST_FORECAST = 8;

  /** What the ensemble is for, which decides how its experts are combined. */
  public enum Aim {
    /** Finding a faint pattern, as in τ. */
    DETECT,
    /** Predicting well, as for a baseline or a propensity. */
    PREDICT
  }

  private final Moments targets = new Moments();
  private final Noise noise;
  private final @Nullable RecentRows rows;
  private final Regressor[] experts;
  private final Combiner combiner;
  private final double[] forecasts;
  private double scale;

  private Ensemble(
      List<Regressor> experts, double[] priors, Aim aim, Noise noise, @Nullable RecentRows rows) {
    this.experts = experts.toArray(Regressor[]::new);
    this.noise = noise;
    this.rows = rows;
    this.combiner = aim == Aim.DETECT ? new Committee(priors) : new Stack(experts.size());
    this.forecasts = new double[experts.size()];
  }

  /** Gives any regressor the ensemble's scaling and its caution. */
  public static Ensemble around(Regressor expert, Aim aim) {
    return new Ensemble(List.of(expert), new double[] {1}, aim, new Noise(), null);
  }

  /** Holds those of {@code members} that suit the features. */
  public static Ensemble of(Set<Member> members, Aim aim, Effort effort, Layout layout, long seed) {
    return of(members, aim, effort, layout, -1, seed);
  }

  /**
   * Also holds a curve and a line in the {@code favoured} numeric feature alone, unless that is −1.
   * They start with nearly half of the trust, so that other features cannot hide its pattern.
   */
  public static Ensemble of(
      Set<Member> members, Aim aim, Effort effort, Layout layout, int favoured, long seed) {
    var noise = new Noise();
    var rows = new RecentRows(layout, WINDOW);
    var effects = new MainEffects(layout, noise, Double.POSITIVE_INFINITY, effort);
    List<Regressor> experts = new ArrayList<>();
    boolean replays = false;
    List<Double> priors = new ArrayList<>();
    for (Member member : Member.values()) {
      if (members.contains(member) && suits(member, layout)) {
        replays |= member == Member.INDEX || member == Member.NETWORK;
        experts.addAll(
            switch (member) {
              case EFFECTS -> List.of(effects);
              case RECENT ->
                  List.of(
                      new MainEffects(
                          layout,
                          noise,
                          RECENT_ROWS,
                          effort == Effort.FULL ? effort : Effort.LIGHT));
              case PAIRS -> List.of(new Pairs(layout, noise, effects, effort));
              case LINEAR -> List.of(new Linear(layout, noise));
              case INDEX -> List.of(new SingleIndex(layout, rows, effects, effort, seed));
              case DRIFT ->
                  List.of(
                      new Drift(aim == Aim.DETECT ? 16_384 : 1024),
                      new Drift(aim == Aim.DETECT ? 1024 : 64));
              case NETWORK -> List.of(new ReplayNetwork(layout, rows, effort, seed + 1));
              case BOOSTING ->
                  List.of(new SmileTrees(SmileTrees.Kind.BOOSTING, layout, 30, WINDOW, seed + 2));
            });
        priors.addAll(Collections.nCopies(experts.size() - priors.size(), member.prior));
      }
    }
    if (favoured >= 0 && layout.size() > 1 && members.contains(Member.EFFECTS)) {
      experts.add(
          new OneFeature(
              favoured,
              new MainEffects(OneFeature.LAYOUT, noise, Double.POSITIVE_INFINITY, effort)));
      experts.add(new OneFeature(favoured, new Linear(OneFeature.LAYOUT, noise)));
      priors.addAll(List.of(Member.EFFECTS.prior, Member.LINEAR.prior));
    }
    return new Ensemble(
        experts,
        priors.stream().mapToDouble(prior -> prior).toArray(),
        aim,
        noise,
        replays ? rows : null);
  }

  private static boolean suits(Member member, Layout layout) {
    return switch (member) {
      case DRIFT -> true;
      case EFFECTS, RECENT, BOOSTING -> layout.size() > 0;
      case PAIRS -> layout.size() > 1;
      case LINEAR -> layout.numeric() > 0;
      case INDEX -> layout.numeric() > 1;
      case NETWORK -> layout.size() > 1 && layout.size() <= 64;
    };
  }

  /** See {@link Corner}. The direction is 1 for a high target and −1 for a low one. */
  public Optional<Corner> strongestCorner(int direction) {
    return Stream.of(experts)
        .filter(Pairs.class::isInstance)
        .findFirst()
        .flatMap(pairs -> ((Pairs) pairs).strongestCorner(direction));
  }

  public long count() {
    return targets.count();
  }

  /** The part of the prediction that is the same for every row. */
  public double level() {
    return targets.mean();
  }

  /** A faint pattern needs every row. A prediction gains little from more of them. */
  private boolean learnsNext() {
    return combiner instanceof Committee || Numbers.sampled(targets.count());
  }

  /** The part of the prediction that averages zero. */
  public double shape(Features x) {
    boolean learning = learnsNext();
    for (int k = 0; k < experts.length; k++) {
      boolean needed = learning || combiner.coefficients[k] != 0;
      forecasts[k] =
          needed ? Numbers.clamp(experts[k].predict(x), -LARGEST_FORECAST, LARGEST_FORECAST) : 0;
    }
    return scale * combiner.combine(forecasts);
  }

  @Override
  public double predict(Features x) {
    return level() + shape(x);
  }

  @Override
  public void learn(Features x, double target, double weight) {
    shape(x);
    learnPredicted(x, target, weight);
  }

  /** As {@link #learn}, for the row that was predicted last, whose forecasts are still at hand. */
  public void learnPredicted(Features x, double target, double weight) {
    boolean learning = learnsNext();
    double value = targets.tamed(target, weight);
    targets.add(value, weight);
    if (!learning) {
      return;
    }
    double meanWeight = targets.totalWeight() / targets.count();
    scale = Math.sqrt(targets.variance() / meanWeight);
    double scaled = scale > 0 ? (value - targets.mean()) / scale : 0;
    double relative = weight / meanWeight;
    noise.add(relative * scaled);
    combiner.learn(forecasts, scaled, relative);
    if (rows != null) {
      rows.add(x, scaled, relative);
    }
    for (Regressor expert : experts) {
      expert.learn(x, scaled, relative);
    }
  }

  @Override
  public void sync(StateChannel channel) {
    channel.syncAll(targets, noise, combiner);
    channel.syncAll(experts);
    if (rows != null) {
      rows.sync(channel);
    }
    scale = channel.sync(scale);
  }
}
