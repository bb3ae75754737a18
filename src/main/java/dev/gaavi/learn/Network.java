package dev.gaavi.learn;

import static dev.gaavi.learn.Vectors.addScaled;
import static dev.gaavi.learn.Vectors.dot;

import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import java.util.Arrays;

/**
 * A ReLU network with one linear output, trained by Adam.
 *
 * <p>Weights are stored by the unit they leave, so that every inner loop runs over whole arrays
 * from index 0, which the JIT vectorises, and units that are off cost nothing.
 */
public final class Network implements Stateful {

  /** Indexed by layer, then by the unit below (the bias last), then by the unit above. */
  final float[][][] weights;

  final float[][][] gradients;
  private final Adam[] optimisers;
  private final float[][] activations;
  private final float[][] deltas;
  private final int hiddenLayers;
  private double beta1Power = 1;
  private double beta2Power = 1;

  /**
   * Makes a network with He-uniform weights. Inputs from {@code randomInputs} on start at zero, and
   * so does the output layer when {@code outputGain} is 0.
   */
  public Network(
      int inputs, int randomInputs, int[] hidden, double inputGain, double outputGain, Dice dice) {
    hiddenLayers = hidden.length;
    weights = shaped(inputs, hidden);
    gradients = shaped(inputs, hidden);

    activations = new float[hiddenLayers][];
    deltas = new float[hiddenLayers][];
    for (int layer = 0; layer < hiddenLayers; layer++) {
      activations[layer] = new float[hidden[layer]];
      deltas[layer] = new float[hidden[layer]];
      int fanIn = layer == 0 ? randomInputs : hidden[layer - 1];
      double limit = (layer == 0 ? inputGain : 1) * Math.sqrt(6.0 / Math.max(1, fanIn));
      for (int unit = 0; unit < fanIn; unit++) {
        randomise(weights[layer][unit], limit, dice);
      }
      // Without a bias, units that see only one-hot inputs would never turn on.
      randomise(weights[layer][weights[layer].length - 1], layer == 0 ? inputGain : 0.05, dice);
    }
    randomise(
        weights[hiddenLayers][0], outputGain * Math.sqrt(3.0 / hidden[hiddenLayers - 1]), dice);
    optimisers = new Adam[weights.length];
    Arrays.setAll(optimisers, layer -> new Adam(weights[layer], gradients[layer]));
  }

  /** The output layer is turned on its side: one row of weights, and one for its bias. */
  private static float[][][] shaped(int inputs, int[] hidden) {
    float[][][] layers = new float[hidden.length + 1][][];
    for (int layer = 0; layer < hidden.length; layer++) {
      layers[layer] = new float[(layer == 0 ? inputs : hidden[layer - 1]) + 1][hidden[layer]];
    }
    layers[hidden.length] = new float[][] {new float[hidden[hidden.length - 1]], new float[1]};
    return layers;
  }

  private static void randomise(float[] row, double limit, Dice dice) {
    for (int i = 0; i < row.length; i++) {
      row[i] = (float) ((2 * dice.uniform() - 1) * limit);
    }
  }

  public float forward(float[] input) {
    float[] below = input;
    for (int layer = 0; layer < hiddenLayers; layer++) {
      float[][] rows = weights[layer];
      float[] above = activations[layer];
      System.arraycopy(rows[below.length], 0, above, 0, above.length);
      for (int unit = 0; unit < below.length; unit++) {
        if (below[unit] != 0) {
          addScaled(above, rows[unit], below[unit]);
        }
      }
      for (int i = 0; i < above.length; i++) {
        above[i] = (above[i] + Math.abs(above[i])) * 0.5f;
      }
      below = above;
    }
    return dot(weights[hiddenLayers][0], below) + weights[hiddenLayers][1][0];
  }

  /** Adds the gradient of the last {@link #forward} call, given the loss's slope in its output. */
  public void backward(float[] input, float slope) {
    float[] top = activations[hiddenLayers - 1];
    addScaled(gradients[hiddenLayers][0], top, slope);
    gradients[hiddenLayers][1][0] += slope;
    optimisers[hiddenLayers].touch(0);
    optimisers[hiddenLayers].touch(1);
    for (int i = 0; i < top.length; i++) {
      deltas[hiddenLayers - 1][i] = top[i] > 0 ? slope * weights[hiddenLayers][0][i] : 0;
    }
    for (int layer = hiddenLayers - 1; layer >= 0; layer--) {
      float[] below = layer == 0 ? input : activations[layer - 1];
      float[] delta = deltas[layer];
      addScaled(gradients[layer][below.length], delta, 1);
      optimisers[layer].touch(below.length);
      for (int unit = 0; unit < below.length; unit++) {
        boolean on = below[unit] != 0;
        if (on) {
          addScaled(gradients[layer][unit], delta, below[unit]);
          optimisers[layer].touch(unit);
        }
        if (layer > 0) {
          deltas[layer - 1][unit] = on ? dot(weights[layer][unit], delta) : 0;
        }
      }
    }
  }

  /**
   * One Adam step on the gradients gathered, with an L2 penalty of {@code decay} on each weight.
   */
  public void step(float rate, float decay) {
    beta1Power = beta1Power < 1e-20 ? 0 : beta1Power * Adam.BETA1;
    beta2Power = beta2Power < 1e-20 ? 0 : beta2Power * Adam.BETA2;
    float size = (float) (rate * Math.sqrt(1 - beta2Power) / (1 - beta1Power));
    for (Adam optimiser : optimisers) {
      optimiser.step(size, decay);
    }
  }

  /** Gradients are not saved: callers finish each step within one row. */
  @Override
  public void sync(StateChannel channel) {
    beta1Power = channel.sync(beta1Power);
    beta2Power = channel.sync(beta2Power);
    channel.syncAll(optimisers);
  }
}
