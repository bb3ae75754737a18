package dev.gaavi.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class ManyTestsTest {
  @Test
  void aSmallStudyFindsMostEffectsAndFewFalseOnes() {
    List<ManyTests.Outcome> outcomes = ManyTests.run(1, 150);
    assertThat(outcomes).allMatch(outcome -> outcome.worstShare() <= ManyTests.RATE);
    assertThat(outcomes.get(2).trueDiscoveries()).isGreaterThan(15);
  }
}
