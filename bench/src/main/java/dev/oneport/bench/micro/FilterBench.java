package dev.oneport.bench.micro;

import dev.oneport.bench.load.Exchange;
import dev.oneport.bench.load.Wire;
import dev.oneport.server.Server;
import java.io.IOException;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** A baidu_std call through filters that do nothing. The baseline has none. */
public class FilterBench extends CallBench {
  @Param({"0", "1", "4"})
  public int filters;

  @Setup
  public void setUp() throws IOException {
    Server.Builder builder = Server.builder().addService(echo());
    for (int i = 0; i < filters; i++) {
      builder.filter((controller, request, next) -> next.call(request));
    }
    start(builder, Exchange.echo(Wire.BAIDU_STD, "hello world"));
  }
}
