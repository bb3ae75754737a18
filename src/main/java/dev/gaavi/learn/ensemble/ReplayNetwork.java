package dev.gaavi.learn.ensemble;

import dev.gaavi.learn.Dice;
import dev.gaavi.learn.Features;
import dev.gaavi.learn.Layout;
import dev.gaavi.learn.Network;
import dev.gaavi.learn.RecentRows;
import dev.gaavi.learn.Regressor;
import dev.gaavi.learn.Schedule;
import dev.gaavi.state.StateChannel;
import dev.gaavi.stats.Numbers;
import org.jspecify.annotations.Nullable;

/**
 * A 32-32 network with weight decay, trained on batches of recent rows that thin out as rows grow.
 */
final class ReplayNetwork implements Regressor {
  private static final int BATCH = 32;
  private static final float LARGEST_TARGET = 5;
  private static final Schedule.Rest REST = new Schedule.Rest(16, 0);

  private final RecentRows rows;
  private final Effort effort;
  private final Features scratch;
  private final Dice dice;
  private final long seed;
  private final Schedule batches = new Schedule(8, 1.0 / 512, 512);
  private @Nullable Network network;

  ReplayNetwork(Layout layout, RecentRows rows, Effort effort, long seed) {
    this.effort = effort;
    this.rows = rows;
    this.scratch = new Features(layout);
    this.dice = new Dice(seed);
    this.seed = seed;
  }

  private Network blank() {
    return new Network(
        scratch.dense.length,
        scratch.layout.numeric(),
        new int[] {32, 32},
        0.5,
        0,
        new Dice(~seed));
  }

  @Override
  public double predict(Features x) {
    return network == null ? 0 : network.forward(x.dense);
  }

  @Override
  public void learn(Features x, double target, double weight) {
    if (!batches.tick() || rows.size() < 4 * BATCH) {
      return;
    }
    if (effort == Effort.LIGHT) {
      batches.putOff(REST);
    }
    if (network == null) {
      network = blank();
    }
    for (int i = 0; i < BATCH; i++) {
      int row = dice.below(rows.size());
      rows.load(row, scratch);
      double error =
          network.forward(scratch.dense)
              - Numbers.clamp(rows.target(row), -LARGEST_TARGET, LARGEST_TARGET);
      network.backward(scratch.dense, (float) (rows.weight(row) * error / BATCH));
    }
    network.step(0.005f, 16f / (float) rows.size());
  }

  @Override
  public void sync(StateChannel channel) {
    channel.syncAll(dice, batches);
    network = channel.optional(network, this::blank);
  }
}
