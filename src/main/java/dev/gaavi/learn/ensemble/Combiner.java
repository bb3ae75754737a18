package dev.gaavi.learn.ensemble;

import dev.gaavi.learn.Schedule;
import dev.gaavi.state.Stateful;

/** Mixes the experts' forecasts by how they did on earlier rows. */
abstract sealed class Combiner implements Stateful permits Committee, Stack {
  final double[] coefficients;
  final Schedule refits = new Schedule(8, 1.0 / 256, 128);

  Combiner(int experts) {
    coefficients = new double[experts];
  }

  final double combine(double[] forecasts) {
    double sum = 0;
    for (int k = 0; k < coefficients.length; k++) {
      sum += coefficients[k] * forecasts[k];
    }
    return sum;
  }

  abstract void learn(double[] forecasts, double target, double weight);
}
