package dev.oneport.pages.internal.page;

import dev.oneport.pages.internal.view.Addresses;
import dev.oneport.pages.internal.view.Facts;
import dev.oneport.pages.internal.view.Form;
import dev.oneport.pages.internal.view.Table;
import dev.oneport.pages.internal.view.Unit;
import dev.oneport.pages.internal.view.View;
import dev.oneport.protocol.internal.call.ServerConnection;
import dev.oneport.protocol.internal.call.Traffic;
import dev.oneport.protocol.internal.call.TrafficRates.Amounts;
import dev.oneport.protocol.internal.outgoing.Outgoing;
import dev.oneport.protocol.internal.outgoing.OutgoingConnection;
import io.netty.channel.Channel;
import java.net.SocketAddress;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/** {@code /connections}: the accepted connections, and those of the process's channels. */
public final class ConnectionsPage {
  private static final int ROWS = 1024;

  /** One reading of a connection. Only an outgoing one has a local address and a target. */
  private record Row(
      Traffic traffic,
      Amounts second,
      Amounts minute,
      SocketAddress remote,
      @Nullable SocketAddress local,
      String protocol,
      @Nullable String tls,
      @Nullable String target,
      Channel channel) {

    static Row of(ServerConnection connection) {
      SSLSession tls = connection.peer().sslSession();
      Traffic traffic = connection.traffic();
      return new Row(
          traffic,
          traffic.rates().perSecond(),
          traffic.rates().perMinute(),
          connection.peer().address(),
          null,
          connection.protocol().isEmpty() ? "-" : connection.protocol(),
          tls == null ? null : tls.getProtocol(),
          null,
          connection.channel());
    }

    static Row of(OutgoingConnection connection) {
      Traffic traffic = connection.traffic();
      return new Row(
          traffic,
          traffic.rates().perSecond(),
          traffic.rates().perMinute(),
          connection.remoteAddress(),
          connection.localAddress(),
          connection.protocol(),
          connection.tls() ? "TLS" : null,
          connection.target(),
          connection.channel());
    }

    Instant created() {
      return Instant.ofEpochMilli(traffic.createdEpochMillis());
    }
  }

  private static final Comparator<Row> BUSIEST_FIRST =
      Comparator.<Row>comparingLong(row -> -Long.highestOneBit(row.minute.callsIn()))
          .thenComparingLong(row -> row.traffic.id());

  private ConnectionsPage() {}

  public static View serve(PageRequest request) {
    List<Row> accepted =
        request.server().connections().stream().map(Row::of).sorted(BUSIEST_FIRST).toList();
    List<Row> outgoing = Outgoing.connections().stream().map(Row::of).toList();
    View view = new View("Connections").live();
    view.control(Form.search("Search by peer or protocol", request.text("search")));
    view.add(new Facts().add("server_connection_count", "", Unit.COUNT, accepted.size()));
    view.add(table(request, accepted, false));
    view.add(new Facts().add("channel_connection_count", "", Unit.COUNT, outgoing.size()));
    return view.add(table(request, outgoing, true));
  }

  private static Table<Row> table(PageRequest request, List<Row> rows, boolean outgoing) {
    Table<Row> table =
        new Table<>(outgoing ? "outgoing" : "accepted", rows)
            .heading((outgoing ? "Outgoing · " : "Accepted · ") + Unit.COUNT.format(rows.size()))
            .whenEmpty("No channel of this process has a connection open.")
            .keyedBy(row -> Long.toString(row.traffic.id()));
    table.column("created", "", Unit.PLAIN, Row::created).text("CreatedTime");
    table
        .column("remote", "Peer", Unit.TEXT, row -> Addresses.text(row.remote))
        .style("code")
        .text("RemoteSide");
    if (outgoing) {
      table.column("target", "Target", Unit.TEXT, Row::target).style("minor code");
      table.column("local", "", Unit.TEXT, row -> Addresses.text(row.local)).text("Local");
      // Not kept for single connections. The columns stay, so that brpc's scripts find the others.
      table.column("", "", Unit.PLAIN, row -> null).text("RecentErr");
      table.column("", "", Unit.PLAIN, row -> null).text("nbreak");
    }
    table.column("", "", Unit.PLAIN, row -> row.tls == null ? "No" : "Yes").text("SSL");
    table
        .column("protocol", "Protocol", Unit.TEXT, Row::protocol)
        .html((row, html) -> html.element("span", row.protocol, "class", "tag"))
        .text("Protocol");
    table.column("tls", "TLS", Unit.TEXT, Row::tls).style("minor");
    table.column("fd", "", Unit.PLAIN, row -> Sockets.descriptor(row.channel)).text("fd");
    long now = System.currentTimeMillis();
    table
        .column("age", "Age", Unit.SECONDS, row -> (now - row.traffic.createdEpochMillis()) / 1e3)
        .style("minor");
    addTraffic(table, "in", Traffic::callsIn, Traffic::bytesIn, Amounts::callsIn, Amounts::bytesIn);
    addTraffic(
        table, "out", Traffic::callsOut, Traffic::bytesOut, Amounts::callsOut, Amounts::bytesOut);
    table
        .column("rtt", "RTT", Unit.MICROS, row -> Sockets.roundTripMicros(row.channel))
        .style("minor");
    table.column("", "", Unit.PLAIN, row -> Sockets.roundTripText(row.channel)).text("Rtt/Var(ms)");
    table.column("id", "", Unit.PLAIN, row -> row.traffic.id()).text("SocketId");
    return table.search(request.text("search")).limit(request.rowLimit(ROWS));
  }

  private static void addTraffic(
      Table<Row> table,
      String way,
      Function<Traffic, Long> allCalls,
      Function<Traffic, Long> allBytes,
      Function<Amounts, Long> calls,
      Function<Amounts, Long> bytes) {
    String name = way.equals("in") ? "In" : "Out";
    String key = way + "_per_";
    table
        .column("calls_" + way, "Calls " + way, Unit.COUNT, row -> allCalls.apply(row.traffic))
        .style("minor");
    table
        .column("bytes_" + way, "Bytes " + way, Unit.BYTES, row -> allBytes.apply(row.traffic))
        .style("minor");
    table
        .column(
            "bytes_" + key + "second",
            "Flow " + way,
            Unit.BYTES_PER_SECOND,
            row -> bytes.apply(row.second))
        .style("minor")
        .text(name + "Bytes/s");
    table
        .column(
            "calls_" + key + "second",
            "Rate " + way,
            Unit.PER_SECOND,
            row -> calls.apply(row.second))
        .style(way.equals("in") ? "strong" : "strong minor")
        .text(name + "/s");
    table
        .column("bytes_" + key + "minute", "", Unit.BYTES, row -> bytes.apply(row.minute))
        .text(name + "Bytes/m");
    table
        .column("calls_" + key + "minute", "", Unit.COUNT, row -> calls.apply(row.minute))
        .text(name + "/m");
  }
}
