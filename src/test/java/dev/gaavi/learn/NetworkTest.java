package dev.gaavi.learn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class NetworkTest {
  @Test
  void gradientsMatchFiniteDifferences() {
    var network = new Network(4, 4, new int[] {6, 5, 4}, 1, 1, new Dice(1));
    float[] input = {0.3f, -1.1f, 0.7f, 0.2f};
    network.forward(input);
    network.backward(input, 1);
    int moving = 0;
    for (int layer = 0; layer < network.weights.length; layer++) {
      for (int unit = 0; unit < network.weights[layer].length; unit++) {
        float[] row = network.weights[layer][unit];
        for (int i = 0; i < row.length; i++) {
          float kept = row[i];
          row[i] = kept + 1e-3f;
          float above = network.forward(input);
          row[i] = kept - 1e-3f;
          float below = network.forward(input);
          row[i] = kept;
          assertThat(network.gradients[layer][unit][i])
              .isCloseTo((above - below) / 2e-3f, within(2e-3f));
          moving += above != below ? 1 : 0;
        }
      }
    }
    assertThat(moving).isGreaterThan(20);
  }

  @Test
  void adamsFirstStepMovesAWeightByTheRate() {
    var network = new Network(1, 1, new int[] {4}, 1, 1, new Dice(1));
    float before = network.weights[1][1][0];
    network.forward(new float[] {1});
    network.backward(new float[] {1}, 123);
    network.step(0.01f, 0);
    assertThat(network.weights[1][1][0]).isCloseTo(before - 0.01f, within(1e-5f));
  }
}
