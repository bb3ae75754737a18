package dev.gaavi.stats;

import dev.gaavi.state.StateChannel;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;

/**
 * GAAVI's test of τ = c, for every c at once. With weights (τ̂ − c)/v̂, both ψ(c) and S(c) are
 * quadratics in c, so six sums hold the whole family. The null falls when no c remains.
 */
public final class ConstantStatistic implements Statistic {
  private static final int GRID = 64;
  private static final int EVALUATIONS = 500;

  private final double rho;
  private final double alpha;
  // Coefficients of 1, u and u², where u = c − origin keeps them precise far from zero.
  private final double[] psi = new double[3];
  private final double[] squares = new double[3];
  private double origin;
  private double lastBest;
  private double pValue = 1;
  private long terms;

  public ConstantStatistic(double rho, double alpha) {
    this.rho = rho;
    this.alpha = alpha;
  }

  /** Adds one row, whose weight against the constant c is {@code precision}·(τ̂ − c). */
  public void add(double score, double predicted, double precision) {
    if (psi[2] == 0) {
      origin = predicted;
    }
    double mean = predicted - origin;
    double value = score - origin;
    double noise = Numbers.square(precision * (score - predicted));
    psi[0] += precision * mean * value;
    psi[1] -= precision * (mean + value);
    psi[2] += precision;
    squares[0] += noise * mean * mean;
    squares[1] -= 2 * noise * mean;
    squares[2] += noise;
    terms++;
  }

  @Override
  public void look() {
    // The search is costly. After a rejection it only refines the p-value, so it thins out.
    boolean resting = pValue <= alpha && terms % Math.max(16, Long.highestOneBit(terms) >> 6) != 0;
    if (psi[2] == 0 || resting || pValueAt(vertex()) >= pValue || pValueAt(lastBest) >= pValue) {
      return;
    }
    lastBest = leastRejected();
    pValue = Math.min(pValue, pValueAt(lastBest));
  }

  @Override
  public double pValue() {
    return pValue;
  }

  /** The reading at the constant that the data speak against least. */
  @Override
  public Reading read(long t) {
    double best = psi[2] == 0 ? 0 : minimum(this::margin);
    return new Reading(psiAt(best), squaresAt(best) / t, margin(best) / t);
  }

  /** The smallest interval around the constants that remain; empty if none does or all do. */
  public Optional<Interval> remaining() {
    if (psi[2] == 0 || pValue <= alpha) {
      return Optional.empty();
    }
    double best = minimum(this::margin);
    double reach = reach(0);
    if (margin(best) > 0 || margin(vertex() - reach) <= 0 || margin(vertex() + reach) <= 0) {
      return Optional.empty();
    }
    return Optional.of(
        new Interval(origin + edge(vertex() - reach, best), origin + edge(vertex() + reach, best)));
  }

  /** Walks in from a rejected constant towards one that remains, and finds the first crossing. */
  private double edge(double outside, double inside) {
    double previous = outside;
    for (int i = 1; i <= GRID; i++) {
      double next = i == GRID ? inside : outside + (inside - outside) * i / GRID;
      if (margin(next) <= 0) {
        double from = previous;
        double step = next - previous;
        double share =
            new BrentSolver(1e-9)
                .solve(EVALUATIONS, s -> margin(s >= 1 ? next : from + s * step), 0, 1);
        return from + share * step;
      }
      previous = next;
    }
    return inside;
  }

  private double leastRejected() {
    return minimum(
        u -> {
          double sum = squaresAt(u);
          double exponent = Boundary.exponent(psiAt(u), sum, rho);
          // −ln p, without the cap at 1 that would flatten it.
          double gain =
              exponent > 30 ? exponent : StrictMath.log(StrictMath.expm1(exponent) + 1e-300);
          return gain - StrictMath.log1p(sum * rho * rho) / 2;
        });
  }

  /** There can be several local minima, so a grid brackets the lowest before Brent refines it. */
  private double minimum(DoubleUnaryOperator function) {
    double centre = vertex();
    double step = 2 * reach(Math.max(0, margin(centre))) / GRID;
    int best = 0;
    double lowest = Double.POSITIVE_INFINITY;
    for (int i = -GRID / 2; i <= GRID / 2; i++) {
      double value = function.applyAsDouble(centre + i * step);
      if (value < lowest) {
        lowest = value;
        best = i;
      }
    }
    double refined =
        new BrentOptimizer(1e-10, 1e-7)
            .optimize(
                new MaxEval(EVALUATIONS),
                new UnivariateObjectiveFunction(i -> function.applyAsDouble(centre + i * step)),
                org.apache.commons.math3.optim.nonlinear.scalar.GoalType.MINIMIZE,
                new SearchInterval(best - 1, best + 1, best))
            .getPoint();
    return centre + refined * step;
  }

  /** A distance from ψ's vertex beyond which the margin exceeds {@code level} and keeps rising. */
  private double reach(double level) {
    double centre = vertex();
    double reach = Math.max(1 / Math.sqrt(psi[2]), 4 * Math.sqrt(squares[2]) / psi[2]);
    for (int i = 0;
        i < 60 && !(clear(centre, reach, level) && clear(centre, 2 * reach, level));
        i++) {
      reach *= 2;
    }
    return 2 * reach;
  }

  private boolean clear(double centre, double distance, double level) {
    return margin(centre - distance) > level && margin(centre + distance) > level;
  }

  private double vertex() {
    return -psi[1] / (2 * psi[2]);
  }

  private double margin(double u) {
    return psiAt(u) - Boundary.threshold(squaresAt(u), rho, alpha);
  }

  private double pValueAt(double u) {
    return Boundary.pValue(psiAt(u), squaresAt(u), rho);
  }

  private double psiAt(double u) {
    return psi[0] + u * (psi[1] + u * psi[2]);
  }

  private double squaresAt(double u) {
    return Math.max(0, squares[0] + u * (squares[1] + u * squares[2]));
  }

  @Override
  public void sync(StateChannel channel) {
    channel.sync(psi);
    channel.sync(squares);
    origin = channel.sync(origin);
    lastBest = channel.sync(lastBest);
    pValue = channel.sync(pValue);
    terms = channel.sync(terms);
  }
}
