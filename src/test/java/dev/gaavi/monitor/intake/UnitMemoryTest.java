package dev.gaavi.monitor.intake;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gaavi.state.StateReader;
import dev.gaavi.state.StateWriter;
import dev.gaavi.stats.Numbers;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class UnitMemoryTest {
  @Property(seed = "1", tries = 60)
  void remembersExactlyTheLatestUnits(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 70) int capacity) {
    var random = new SplittableRandom(seed);
    var memory = new UnitMemory(capacity);
    Map<Long, Boolean> expected = new LinkedHashMap<>();
    Set<Long> inBothArms = new HashSet<>();
    for (int i = 0; i < 1000; i++) {
      long unit = Numbers.mix(random.nextInt(2 * capacity));
      boolean treated = random.nextBoolean();
      Boolean first = expected.putIfAbsent(unit, treated);
      assertThat(memory.see(unit, treated, 1))
          .isEqualTo(
              first == null
                  ? UnitMemory.Sighting.FIRST
                  : first == treated
                      ? UnitMemory.Sighting.REPEAT
                      : inBothArms.add(unit)
                          ? UnitMemory.Sighting.OTHER_ARM
                          : UnitMemory.Sighting.OTHER_ARM_AGAIN);
      if (expected.size() > capacity) {
        Long oldest = expected.keySet().iterator().next();
        expected.remove(oldest);
        inBothArms.remove(oldest);
      }
      memory =
          i % 50 == 0
              ? StateReader.restore(new UnitMemory(capacity), StateWriter.save(memory))
              : memory;
    }
  }
}
