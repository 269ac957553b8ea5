package dev.oneport.testing.baidu;

import com.google.protobuf.Message;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;

/** A blocking connection to a server on loopback. One thread may send while another reads. */
public final class BaiduClient implements AutoCloseable {
  private static final int PATIENCE_MILLIS = 30_000;

  private final Socket socket;
  private final InputStream in;

  /** Connects. */
  public BaiduClient(int port) throws IOException {
    this(new Socket(InetAddress.getLoopbackAddress(), port));
  }

  /** Takes a connected socket, such as one with TLS. */
  public BaiduClient(Socket socket) throws IOException {
    this.socket = socket;
    socket.setTcpNoDelay(true);
    socket.setSoTimeout(PATIENCE_MILLIS);
    in = new BufferedInputStream(socket.getInputStream());
  }

  /** Returns the socket, to write raw bytes to or to shut down. */
  public Socket socket() {
    return socket;
  }

  /** Sends frames in one write. */
  public void send(BaiduFrame... frames) throws IOException {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    for (BaiduFrame frame : frames) {
      all.writeBytes(frame.toBytes());
    }
    all.writeTo(socket.getOutputStream());
  }

  /** Waits for the next reply. */
  public BaiduFrame read() throws IOException {
    return BaiduFrame.read(in);
  }

  /** Sends a frame and waits for the next reply. */
  public BaiduFrame call(BaiduFrame request) throws IOException {
    send(request);
    return read();
  }

  /** Calls a method and waits for the next reply. */
  public BaiduFrame call(String service, String method, Message request) throws IOException {
    return call(BaiduFrame.request(service, method, 1, request.toByteString()));
  }

  /** Waits for a byte, and returns whether the server closed instead. */
  public boolean isClosedByServer() throws IOException {
    try {
      return in.read() < 0;
    } catch (SocketException reset) {
      return true;
    }
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
