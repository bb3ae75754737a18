package dev.gaavi.learn;

import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import dev.gaavi.stats.Interval;
import dev.gaavi.stats.Numbers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Turns raw features into {@link Features}, with scales, bins and codes from earlier rows only. */
public final class FeatureEncoder implements Stateful {
  private final NumericScale[] scales;
  private final List<CategoryCodes> codes = new ArrayList<>();
  private final Features encoded;
  private long count;

  /** With {@code replacing}, a late category that becomes frequent takes the code of a rare one. */
  public FeatureEncoder(Layout layout, boolean replacing) {
    encoded = new Features(layout);
    scales = new NumericScale[layout.numeric()];
    Arrays.setAll(scales, j -> new NumericScale());
    for (int j = 0; j < layout.categorical(); j++) {
      codes.add(new CategoryCodes(Layout.LEVELS - 1, replacing));
    }
  }

  /** Encodes a row, where NaN is a missing number. The result is valid until the next call. */
  public Features encode(double[] numbers, String[] categories) {
    for (int j = 0; j < scales.length; j++) {
      encoded.dense[j] = scales[j].standardise(numbers[j]);
      encoded.bins[j] = scales[j].bin(numbers[j]);
    }
    for (int j = 0; j < categories.length; j++) {
      encoded.setCategory(scales.length + j, codes.get(j).code(categories[j]));
    }
    return encoded;
  }

  /** Learns from the row that was encoded last. */
  public void learn(double[] numbers, String[] categories) {
    // Scales settle early, so later rows are sampled; a feature that was seldom present is not.
    boolean sampled = (Numbers.mix(count++) & 15) == 0;
    for (int j = 0; j < scales.length; j++) {
      if (sampled || !scales[j].settled()) {
        scales[j].learn(numbers[j]);
      }
    }
    for (int j = 0; j < categories.length; j++) {
      codes.get(j).learn(categories[j], encoded.bins[scales.length + j]);
    }
  }

  /** The values of a number that fall in these bins. The outermost bins have no end. */
  public Interval range(Corner.Side side) {
    return scales[side.feature()].range(side.from(), side.to());
  }

  /** The values of a category that have these codes. */
  public List<String> values(Corner.Side side) {
    return codes
        .get(side.feature() - scales.length)
        .values(code -> code >= side.from() && (code - side.from()) % side.step() == 0);
  }

  @Override
  public void sync(StateChannel channel) {
    count = channel.sync(count);
    channel.syncAll(scales);
    codes.forEach(known -> known.sync(channel));
  }
}
