package dev.gaavi.learn;

import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import dev.gaavi.stats.Numbers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Turns raw features into {@link Features}, with scales, bins and codes from earlier rows only. */
public final class FeatureEncoder implements Stateful {
  private final NumericScale[] scales;
  private final List<Map<String, Integer>> codes = new ArrayList<>();
  private final Features encoded;
  private long count;

  public FeatureEncoder(Layout layout) {
    encoded = new Features(layout);
    scales = new NumericScale[layout.numeric()];
    Arrays.setAll(scales, j -> new NumericScale());
    for (int j = 0; j < layout.categorical(); j++) {
      codes.add(new LinkedHashMap<>());
    }
  }

  /** Encodes a row, where NaN is a missing number. The result is valid until the next call. */
  public Features encode(double[] numbers, String[] categories) {
    for (int j = 0; j < scales.length; j++) {
      encoded.dense[j] = scales[j].standardise(numbers[j]);
      encoded.bins[j] = scales[j].bin(numbers[j]);
    }
    for (int j = 0; j < categories.length; j++) {
      Map<String, Integer> known = codes.get(j);
      encoded.setCategory(scales.length + j, known.getOrDefault(categories[j], known.size()));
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
      Map<String, Integer> known = codes.get(j);
      if (encoded.bins[scales.length + j] == known.size() && known.size() < Layout.LEVELS - 1) {
        known.putIfAbsent(categories[j], known.size());
      }
    }
  }

  @Override
  public void sync(StateChannel channel) {
    count = channel.sync(count);
    channel.syncAll(scales);
    for (Map<String, Integer> known : codes) {
      channel.sync(known, () -> 0, code -> channel.sync(code.intValue()));
    }
  }
}
