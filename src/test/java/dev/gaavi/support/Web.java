package dev.gaavi.support;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.gaavi.format.Json;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;

/** Asks the servers that tests start. */
public final class Web {
  private Web() {}

  /** A missing node while the server is not ready. */
  public static JsonNode json(String url) {
    try (InputStream in = URI.create(url).toURL().openStream()) {
      return Json.MAPPER.readTree(in);
    } catch (IOException notReady) {
      return MissingNode.getInstance();
    }
  }
}
