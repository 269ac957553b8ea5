package dev.oneport.server.rest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.bvar.Flag;
import dev.oneport.server.Server;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import org.junit.jupiter.api.Test;

/** The flag {@code http_verbose}. */
class VerboseLogTest {
  private static String logOf(boolean verbose, Server server) throws IOException {
    Flag<?> flag = Flag.find("http_verbose").orElseThrow();
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    PrintStream original = System.err;
    System.setErr(new PrintStream(log, true, UTF_8));
    flag.setFromText(Boolean.toString(verbose));
    try {
      Http.HTTP1.post(
          server,
          "/Shop/Plain?page=2&access_token=s3cret1",
          "{'user':'ana\n','Password' : 's3\\'cret2','apiKeys':['s3cret3'],'after':1}",
          "Authorization",
          "Bearer s3cret4",
          "Cookie",
          "id=s3cret5",
          "X-Api-Key",
          "s3cret6",
          "Referer",
          "http://localhost/?token=s3cret7");
      Http.H2C.post(server, "/Shop/Plain", "user=ana&password=s3cret8");
    } finally {
      flag.setFromText("false");
      System.setErr(original);
    }
    return log.toString(UTF_8);
  }

  @Test
  void logsBothDirectionsWithoutCredentials() throws IOException {
    Server server =
        Shops.server(
                cntl -> {
                  cntl.httpResponse().headers().add("set-cookie", "id=s3cret9");
                  Shops.write(cntl, "welcome");
                })
            .start();
    try {
      assertThat(logOf(false, server)).doesNotContain("/Shop/Plain");
      assertThat(logOf(true, server))
          .contains(
              "> POST /Shop/Plain?page=2&access_token=***",
              "> authorization: ***",
              "\"user\":\"ana\\u000a\"",
              "\"after\":1",
              "user=ana&password=***",
              "< 200",
              "< set-cookie: ***",
              "welcome")
          .doesNotContain("cret");
    } finally {
      Http.close(server);
    }
  }
}
