package dev.gaavi.serve;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** Names in addresses. Links are relative, so that a proxy may serve the page under any path. */
final class Addresses {
  // Browsers and proxies take these out of a path, however they are encoded.
  private static final Set<String> NOT_SEGMENTS = Set.of("", ".", "..");

  private Addresses() {}

  static String ofTest(String experiment, String test) {
    return NOT_SEGMENTS.contains(experiment) || NOT_SEGMENTS.contains(test)
        ? "tests?experiment=" + encode(experiment) + "&test=" + encode(test)
        : "tests/" + encode(experiment) + "/" + encode(test);
  }

  static String encode(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20");
  }

  /** In a path, a plus is a plus. */
  static String decodeSegment(String raw) {
    return URLDecoder.decode(raw.replace("+", "%2B"), UTF_8);
  }

  static Map<String, String> parameters(@Nullable String rawQuery) {
    Map<String, String> parameters = new HashMap<>();
    for (String pair : StringUtils.split(rawQuery == null ? "" : rawQuery, '&')) {
      parameters.putIfAbsent(
          URLDecoder.decode(StringUtils.substringBefore(pair, '='), UTF_8),
          URLDecoder.decode(StringUtils.substringAfter(pair, '='), UTF_8));
    }
    return parameters;
  }
}
