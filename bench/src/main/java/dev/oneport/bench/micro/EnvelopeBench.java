package dev.oneport.bench.micro;

import dev.oneport.bench.load.Exchange;
import dev.oneport.bench.load.Wire;
import dev.oneport.http.Envelope;
import dev.oneport.http.HttpOptions;
import dev.oneport.server.Server;
import java.io.IOException;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** An HTTP/1.1 JSON call whose result is wrapped in the envelope. The baseline's is not. */
public class EnvelopeBench extends CallBench {
  @Param({"false", "true"})
  public boolean envelope;

  @Setup
  public void setUp() throws IOException {
    Server.Builder builder = Server.builder().addService(echo());
    if (envelope) {
      builder.http(HttpOptions.DEFAULT.withEnvelope(Envelope.STANDARD.withDefaultUrls()));
      start(builder, Exchange.envelopedEcho("hello world"));
    } else {
      start(builder, Exchange.echo(Wire.HTTP1, "hello world"));
    }
  }
}
