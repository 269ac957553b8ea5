package dev.oneport.server.httpwire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.http.route.Form;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.Limit;
import io.netty.buffer.ByteBufUtil;
import java.io.IOException;
import java.util.Arrays;
import okhttp3.FormBody;
import okhttp3.MediaType;
import okhttp3.MultipartBody;
import okhttp3.RequestBody;
import okhttp3.Response;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Forms and multipart uploads. */
class FormTest {
  @AutoClose
  private static final Servers SERVERS =
      new Servers(
          builder -> builder.limit(Limit.MAX_FORM_PARTS, 4).limit(Limit.MAX_BODY_BYTES, 1 << 20));

  private static final String MULTIPART = "multipart/form-data; boundary=b";
  private static final String FIELD = "--b\r\nContent-Disposition: form-data; name=a\r\n\r\n";

  private static final String DESCRIBE =
      SERVERS.path(
          cntl -> {
            Form form = Form.of(cntl);
            Servers.reply(cntl, form.fields().toString());
            form.files()
                .forEach((name, files) -> files.forEach(file -> describe(cntl, name, file)));
          });

  private static void describe(Controller cntl, String name, Form.File file) {
    int hash = Arrays.hashCode(ByteBufUtil.getBytes(file.content()));
    Servers.reply(cntl, " " + name + ":" + file.fileName() + ":" + file.contentType() + ":" + hash);
  }

  private static Answer post(String type, String body) throws IOException {
    return Answer.of(SERVERS, Wire.HTTP1_EPOLL, "POST " + DESCRIBE, body, "content-type", type);
  }

  @OnEveryWire
  void readsWhatOkHttpSends(Wire wire) throws IOException {
    RequestBody encoded =
        new FormBody.Builder().add("a", "1 + é&").add("b", "").add("a", "2").build();
    try (Response response = SERVERS.post(wire, DESCRIBE, encoded)) {
      assertThat(response.body().string()).isEqualTo("{a=[1 + é&, 2], b=[]}");
    }
    byte[] bytes = Bodies.random(300_000);
    RequestBody multipart =
        new MultipartBody.Builder()
            .setType(MultipartBody.FORM)
            .addFormDataPart("a", "line\r\né")
            .addFormDataPart(
                "f", "日本; \"x\".png", RequestBody.create(bytes, MediaType.get("image/png")))
            .addFormDataPart("empty", "")
            .build();
    try (Response response = SERVERS.post(wire, DESCRIBE, multipart)) {
      assertThat(response.body().string())
          .isEqualTo(
              "{a=[line\r\né], empty=[]} f:日本; \"x\".png:image/png:" + Arrays.hashCode(bytes));
    }
  }

  @Test
  void readsTheLessUsualShapes() throws IOException {
    assertThat(post(MULTIPART, "--b--").body()).isEqualTo("{}");
    assertThat(
            post(
                    "Multipart/Form-Data; x; BOUNDARY=\"b\"",
                    "preamble\r\n" + FIELD + "1\r\n--b--\r\nepilogue")
                .body())
        .isEqualTo("{a=[1]}");
    assertThat(post(MULTIPART, FIELD + "1\r\n--bb\r\n--b \t" + FIELD.substring(3) + "--b--").body())
        .isEqualTo("{a=[1\r\n--bb, ]}");
    assertThat(post(MULTIPART, file("", "") + "--b--").body()).as("no file chosen").isEqualTo("{}");
  }

  @Test
  void readsTheDeclaredCharsetAndDropsAFilesLastLineEnd() throws IOException {
    String encoded = "application/x-www-form-urlencoded";
    assertThat(post(encoded + "; charset=ISO-8859-1", "a=caf%E9").body()).isEqualTo("{a=[café]}");
    assertThat(post(encoded, "a=1\r\n").body()).isEqualTo("{a=[1]}");
  }

  @ParameterizedTest
  @ValueSource(strings = {"../../x.txt", "C:\\Users\\me\\x.txt", "/x.txt"})
  void aFileNameLosesItsFolders(String sent) throws IOException {
    assertThat(post(MULTIPART, file(sent, "1") + "--b--").body())
        .startsWith("{} f:x.txt:text/plain:");
  }

  private static String file(String name, String content) {
    return FIELD.replace("name=a", "name=\"f\"; filename=\"" + name + "\"") + content + "\r\n";
  }

  @Test
  void refusesWhatIsBrokenOrTooMuchAndSaysWhy() throws IOException {
    String encoded = "application/x-www-form-urlencoded";
    assertRefused(post("multipart/form-data", FIELD), 400, "boundary");
    assertRefused(post(MULTIPART, "--b\r\nX: y\r\n\r\n1\r\n--b--"), 400, "Content-Disposition");
    assertRefused(post(MULTIPART, "--b\r\nX: y\r\n--b--"), 400, "blank line");
    assertRefused(
        post(
            MULTIPART,
            FIELD.replace("=a", "=a\r\nContent-Type: text/plain; charset=ascii") + "é\r\n--b--"),
        400,
        "ascii");
    assertRefused(post(encoded, "a=%zz"), 400, "malformed");
    assertRefused(post("application/json", "{}"), 415, "multipart/form-data");
    assertRefused(post(encoded, "a&".repeat(5)), 413, "maxFormParts=4");
    assertRefused(post(MULTIPART, (FIELD + "1\r\n").repeat(5) + "--b--"), 413, "maxFormParts=4");
    assertRefused(post(MULTIPART, file("x".repeat(70_000), "1") + "--b--"), 413, "maxHeaderBytes");
    assertRefused(post(MULTIPART, file("x", "1".repeat(1 << 20)) + "--b--"), 413, "maxBodyBytes");
  }

  @Test
  void aBodyThatIsCutAnywhereIsRefused() throws IOException {
    String whole = FIELD + "1\r\n--b--";
    for (int length = 0; length < whole.length(); length++) {
      assertRefused(post(MULTIPART, whole.substring(0, length)), 400, "closing boundary");
    }
  }

  private static void assertRefused(Answer answer, int status, String reason) {
    assertThat(answer.body()).contains(reason);
    assertThat(answer.status()).isEqualTo(status);
  }
}
