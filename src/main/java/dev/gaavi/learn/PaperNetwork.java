package dev.gaavi.learn;

import dev.gaavi.state.StateChannel;
import dev.gaavi.stats.Moments;
import dev.gaavi.stats.Numbers;
import java.util.Arrays;

/**
 * The paper's regressor: a ReLU network with a sigmoid output and one Adam step for each row.
 *
 * <p>The sigmoid spans [0, 1] while every target has lain there. Otherwise it is stretched over the
 * targets' bulk, so that it can express a negative effect or a variance above 1.
 */
public final class PaperNetwork implements Regressor {
  private final Network network;
  private final float rate;
  private final Moments targets = new Moments();
  private double least;
  private double greatest;
  private double low;
  private double span = 1;

  public PaperNetwork(Layout layout, int layers, int width, double rate, long seed) {
    int[] hidden = new int[layers];
    Arrays.fill(hidden, width);
    this.network =
        new Network(
            layout.denseWidth(), layout.numeric(), hidden, Math.sqrt(0.5), 0.3, new Dice(seed));
    this.rate = (float) rate;
  }

  @Override
  public double predict(Features x) {
    return low + span * sigmoid(network.forward(x.dense));
  }

  @Override
  public void learn(Features x, double target, double weight) {
    widen(target);
    double output = sigmoid(network.forward(x.dense));
    double error = span > 0 ? Numbers.clamp(output - (target - low) / span, -100, 100) : 0;
    network.backward(x.dense, (float) (2 * weight * error * output * (1 - output)));
    network.step(rate, 0);
  }

  private void widen(double target) {
    least = targets.count() == 0 ? target : Math.min(least, target);
    greatest = targets.count() == 0 ? target : Math.max(greatest, target);
    targets.add(target);
    if (least < 0 || greatest > 1) {
      double reach = 4 * targets.deviation();
      low = Math.max(least, targets.mean() - reach);
      span = Math.min(greatest, targets.mean() + reach) - low;
    }
  }

  private static double sigmoid(double value) {
    return 1 / (1 + StrictMath.exp(-value));
  }

  @Override
  public void sync(StateChannel channel) {
    channel.syncAll(network, targets);
    least = channel.sync(least);
    greatest = channel.sync(greatest);
    low = channel.sync(low);
    span = channel.sync(span);
  }
}
