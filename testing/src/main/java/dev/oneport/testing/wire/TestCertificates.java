package dev.oneport.testing.wire;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/** The files that tls/generate.sh wrote, and clients that trust their root. */
public final class TestCertificates {
  private static final Map<String, Path> COPIES = new ConcurrentHashMap<>();

  private TestCertificates() {}

  /** Returns the text of a file. */
  public static String text(String name) {
    try (InputStream in = TestCertificates.class.getResourceAsStream("/tls/" + name)) {
      return new String(requireNonNull(in, name).readAllBytes(), US_ASCII);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns a copy of a file, which must not be changed. */
  public static Path path(String name) {
    return COPIES.computeIfAbsent(name, TestCertificates::copy);
  }

  private static Path copy(String name) {
    try {
      Path copy = Files.writeString(Files.createTempFile("oneport-", "-" + name), text(name));
      copy.toFile().deleteOnExit();
      return copy;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns a client's TLS, with the certificate of that name or with none. */
  public static SSLContext clientContext(@Nullable String certificate) {
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(keyManagers(certificate), new TrustManager[] {trustManager()}, null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  static X509TrustManager trustManager() {
    try {
      KeyStore store = emptyStore();
      store.setCertificateEntry("root", certificate("root"));
      TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
      factory.init(store);
      return (X509TrustManager) factory.getTrustManagers()[0];
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException(e);
    }
  }

  static KeyManager[] keyManagers(@Nullable String name) {
    if (name == null) {
      return new KeyManager[0];
    }
    try {
      byte[] der = Base64.getMimeDecoder().decode(text(name + ".key").replaceAll("-----.*", ""));
      PrivateKey key = KeyFactory.getInstance("EC").generatePrivate(new PKCS8EncodedKeySpec(der));
      KeyStore store = emptyStore();
      store.setKeyEntry(name, key, new char[0], new Certificate[] {certificate(name)});
      KeyManagerFactory factory = KeyManagerFactory.getInstance("SunX509");
      factory.init(store, new char[0]);
      return factory.getKeyManagers();
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException(e);
    }
  }

  private static Certificate certificate(String name) throws CertificateException {
    return CertificateFactory.getInstance("X.509")
        .generateCertificate(new ByteArrayInputStream(text(name + ".pem").getBytes(US_ASCII)));
  }

  private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance("JKS");
    store.load(null, null);
    return store;
  }
}
