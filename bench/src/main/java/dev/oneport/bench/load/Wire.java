package dev.oneport.bench.load;

/** The protocols that the generator speaks. */
public enum Wire {
  BAIDU_STD,
  HTTP1,
  GRPC
}
