package dev.oneport.client;

import com.google.protobuf.ByteString;
import dev.oneport.testing.baidu.BaiduFrame;
import dev.oneport.testing.baidu.proto.Meta;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;

/** A baidu_std server on plain sockets, which answers as a test tells it to. */
final class ScriptedServer implements AutoCloseable {
  /** Returns the bytes to send, or null to close the connection. */
  interface Script {
    byte[] answer(BaiduFrame request) throws Exception;
  }

  static final Script SILENT = request -> new byte[0];
  static final Script HANG_UP = request -> null;

  final BlockingQueue<BaiduFrame> requests = new LinkedBlockingQueue<>();
  final List<Socket> sockets = new CopyOnWriteArrayList<>();
  volatile Script script;

  private final ServerSocket listener = new ServerSocket();
  private final Thread acceptor = new Thread(this::accept);

  ScriptedServer(Script script) throws IOException {
    this(0, script);
  }

  ScriptedServer(int port, Script script) throws IOException {
    this.script = script;
    listener.setReuseAddress(true);
    listener.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
    acceptor.start();
  }

  /** Returns a server that answers every call with its name. */
  static ScriptedServer named(String name) throws IOException {
    return new ScriptedServer(says(name));
  }

  static Script says(String text) {
    return request -> reply(request, Remotes.note(text).toByteString()).toBytes();
  }

  static Script fails(int code, String text) {
    return request ->
        reply(request, ByteString.EMPTY)
            .with(meta -> meta.getResponseBuilder().setErrorCode(code).setErrorText(text))
            .toBytes();
  }

  static BaiduFrame reply(BaiduFrame request, ByteString payload) {
    Meta meta =
        Meta.newBuilder()
            .setResponse(Meta.Response.getDefaultInstance())
            .setCorrelationId(request.meta().getCorrelationId())
            .build();
    return new BaiduFrame(meta, payload, ByteString.EMPTY);
  }

  int port() {
    return listener.getLocalPort();
  }

  String address() {
    return "127.0.0.1:" + port();
  }

  private void accept() {
    try {
      while (true) {
        Socket socket = listener.accept();
        sockets.add(socket);
        new Thread(() -> serve(socket)).start();
      }
    } catch (IOException closed) {
      // The test is over.
    }
  }

  private void serve(Socket socket) {
    try (socket) {
      socket.setTcpNoDelay(true);
      while (true) {
        BaiduFrame request = BaiduFrame.read(socket.getInputStream());
        Script current = script;
        requests.add(request);
        byte[] answer = current.answer(request);
        if (answer == null) {
          return;
        }
        socket.getOutputStream().write(answer);
      }
    } catch (Exception gone) {
      // The client has left, or the test is over.
    }
  }

  void stop() throws IOException, InterruptedException {
    listener.close();
    acceptor.join();
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  @Override
  public void close() throws IOException, InterruptedException {
    stop();
  }
}
