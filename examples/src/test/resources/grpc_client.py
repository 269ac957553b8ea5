"""Calls the demo with gRPC's C core, knowing its messages only through reflection."""

import queue
import sys

import grpc
from google.protobuf import descriptor_pb2, descriptor_pool, empty_pb2, message_factory

channel = grpc.insecure_channel(sys.argv[1], options=[("grpc.enable_http_proxy", 0)])


def field(message, number):
    """Returns the values of one field of a message whose type we do not have."""
    unknown = empty_pb2.Empty.FromString(message).UnknownFields()
    return [entry.data for entry in unknown if entry.field_number == number]


def reflect(symbol):
    info = channel.stream_stream("/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo")
    request = b"\x22" + bytes([len(symbol)]) + symbol  # Field 4 is file_containing_symbol.
    (response,) = info(iter([request]))
    blobs = field(field(response, 4)[0], 1)
    files = {file.name: file for file in map(descriptor_pb2.FileDescriptorProto.FromString, blobs)}
    pool = descriptor_pool.DescriptorPool()

    def add(name):
        if name in files:
            file = files.pop(name)
            for imported in file.dependency:
                add(imported)
            pool.Add(file)

    add(next(iter(files)))
    return pool


POOL = reflect(b"example.EchoService")
FACTORY = message_factory.MessageFactory(POOL)


def new(name, **values):
    return FACTORY.GetPrototype(POOL.FindMessageTypeByName("example." + name))(**values)


def stub(shape, name):
    return shape(
        "/example.EchoService/" + name,
        request_serializer=lambda request: request.SerializeToString(),
        response_deserializer=lambda data: type(new("EchoResponse")).FromString(data).message,
    )


def failure(name, request, **options):
    try:
        return stub(channel.unary_unary, name)(request, **options)
    except grpc.RpcError as error:
        return f"{error.code().name} {error.details()}"


echo = stub(channel.unary_unary, "Echo")
print("Echo", echo(new("EchoRequest", message="héllo 😈")))
for compression in (grpc.Compression.NoCompression, grpc.Compression.Gzip, grpc.Compression.Deflate):
    large = new("EchoRequest", message="x" * 2_000_000)
    print(compression.name, len(echo(large, compression=compression)))

count = stub(channel.unary_stream, "Count")
print("Count", *count(new("CountRequest", to=3)))
print("Sum", sum(map(int, count(new("CountRequest", to=5000)))))
endless = count(new("CountRequest", to=2**31 - 1))
print("Cancel", next(endless), endless.cancel())

words = (new("EchoRequest", message=word) for word in ("one", "two", "three"))
print("Join", stub(channel.stream_unary, "Join")(words))

outgoing = queue.Queue()
replies = stub(channel.stream_stream, "Chat")(iter(outgoing.get, None))
for word in ("ping", "pong"):
    outgoing.put(new("EchoRequest", message=word))
    print("Chat", next(replies))
outgoing.put(None)
print("Chat", list(replies), replies.code().name)

print("Fail", failure("Fail", new("FailRequest", code=5, text="没有 100%")))
print("Sleep", failure("Sleep", new("SleepRequest", millis=60_000), timeout=0.1).split()[0])
print("Health", field(channel.unary_unary("/grpc.health.v1.Health/Check")(b""), 1))
