package dev.oneport.protocol.internal.pem;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The blocks of one PEM file, as it was when read. Text around them is ignored. Immutable. */
public final class PemFile {
  /** What stands between one BEGIN line and its END line. */
  record Block(String label, String text) {}

  private static final Pattern BEGIN = Pattern.compile("-----BEGIN ([A-Z0-9 ]{1,64})-----");
  private static final int MAX_BYTES = 4 << 20;

  private final String name;
  private final String text;

  private PemFile(String name, String text) {
    this.name = name;
    this.text = text;
  }

  /** {@code role} says in errors what the file is for. */
  public static PemFile read(String role, Path path) {
    String name = "The TLS " + role + " file " + path;
    try (InputStream in = Files.newInputStream(path)) {
      byte[] bytes = in.readNBytes(MAX_BYTES);
      boolean utf16 = bytes.length > 1 && (bytes[0] & bytes[1] & 0xfe) == 0xfe;
      return new PemFile(name, new String(bytes, utf16 ? StandardCharsets.UTF_16 : ISO_8859_1));
    } catch (NoSuchFileException e) {
      throw new IllegalArgumentException(name + " does not exist", e);
    } catch (AccessDeniedException e) {
      throw new IllegalArgumentException(name + " may not be read by this user", e);
    } catch (IOException e) {
      throw new IllegalArgumentException(name + " cannot be read: " + e.getMessage(), e);
    }
  }

  public String text() {
    return text;
  }

  /** Returns the blocks whose label ends so, and at least one. */
  List<Block> blocks(String kind) {
    List<Block> all = new ArrayList<>();
    Matcher begin = BEGIN.matcher(text);
    while (begin.find()) {
      int end = text.indexOf("-----END " + begin.group(1) + "-----", begin.end());
      if (end < 0) {
        throw fault("is cut short: a " + begin.group(1) + " has no END line");
      }
      all.add(new Block(begin.group(1), text.substring(begin.end(), end)));
    }
    if (all.isEmpty()) {
      throw fault(
          text.isBlank()
              ? "is empty"
              : "is not PEM: it has no BEGIN line; convert DER or PKCS#12 with openssl");
    }
    List<Block> wanted = all.stream().filter(block -> block.label().endsWith(kind)).toList();
    if (wanted.isEmpty()) {
      throw fault(
          "has no " + kind + ", only " + all.stream().map(Block::label).distinct().toList());
    }
    return wanted;
  }

  byte[] decode(Block block) {
    try {
      return Base64.getDecoder().decode(block.text().replaceAll("\\s", ""));
    } catch (IllegalArgumentException e) {
      throw fault("has a " + block.label() + " that is not base64");
    }
  }

  public List<X509Certificate> certificates() {
    List<X509Certificate> certificates = new ArrayList<>();
    for (Block block : blocks("CERTIFICATE")) {
      try {
        Certificate parsed =
            CertificateFactory.getInstance("X.509")
                .generateCertificate(new ByteArrayInputStream(decode(block)));
        certificates.add((X509Certificate) parsed);
      } catch (CertificateException e) {
        throw fault("has a damaged certificate: " + e.getMessage());
      }
    }
    return certificates;
  }

  public IllegalArgumentException fault(String what) {
    return new IllegalArgumentException(name + " " + what);
  }
}
