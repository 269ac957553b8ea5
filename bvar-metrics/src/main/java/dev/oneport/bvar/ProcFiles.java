package dev.oneport.bvar;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** One reading of Linux's {@code /proc}. Whatever is missing or unreadable is left out. */
final class ProcFiles {
  /** The kernel's USER_HZ, which is 100 on every platform that Java runs on. */
  private static final double TICKS_PER_SECOND = 100;

  private static final double BLOCK_BYTES = 512;

  private final Path proc;
  private final Map<ProcessFact, Double> facts;

  ProcFiles(Path proc, Map<ProcessFact, Double> facts) {
    this.proc = proc;
    this.facts = facts;
  }

  void read() {
    readStat();
    readMemory();
    readIo();
    String[] load = text("loadavg").split(" ", -1);
    facts.put(ProcessFact.SYSTEM_LOADAVG_1M, numberAt(load, 0));
    facts.put(ProcessFact.SYSTEM_LOADAVG_5M, numberAt(load, 1));
    facts.put(ProcessFact.SYSTEM_LOADAVG_15M, numberAt(load, 2));
    facts.put(ProcessFact.PROCESS_FD_COUNT, countDescriptors());
  }

  private void readStat() {
    // The command's name may hold spaces and brackets. Index 1 is field 3 of proc(5), the state.
    String stat = text("self/stat");
    String[] fields = stat.substring(stat.lastIndexOf(')') + 1).split(" ", -1);
    double user = numberAt(fields, 12) / TICKS_PER_SECOND;
    double system = numberAt(fields, 13) / TICKS_PER_SECOND;
    facts.put(ProcessFact.PPID, numberAt(fields, 2));
    facts.put(ProcessFact.PGRP, numberAt(fields, 3));
    facts.put(ProcessFact.PROCESS_FAULTS_MINOR_SECOND, numberAt(fields, 8));
    facts.put(ProcessFact.PROCESS_FAULTS_MAJOR, numberAt(fields, 10));
    facts.put(ProcessFact.PROCESS_CPU_USAGE, user + system);
    facts.put(ProcessFact.PROCESS_CPU_USAGE_USER, user);
    facts.put(ProcessFact.PROCESS_CPU_USAGE_SYSTEM, system);
    facts.put(ProcessFact.PROCESS_PRIORITY, numberAt(fields, 16));
    facts.put(ProcessFact.PROCESS_NICE, numberAt(fields, 17));
    facts.put(ProcessFact.PROCESS_THREAD_COUNT, numberAt(fields, 18));
  }

  // Unlike statm, status counts in kilobytes, so the page size need not be known.
  private void readMemory() {
    List<String> status = text("self/status").lines().toList();
    facts.put(ProcessFact.PROCESS_MEMORY_RESIDENT, 1024 * sum(status, "VmRSS:"));
    facts.put(ProcessFact.PROCESS_MEMORY_VIRTUAL, 1024 * sum(status, "VmSize:"));
    facts.put(ProcessFact.PROCESS_MEMORY_SHARED, 1024 * sum(status, "RssFile:", "RssShmem:"));
    facts.put(ProcessFact.PROCESS_MEMORY_TEXT, 1024 * sum(status, "VmExe:"));
    facts.put(ProcessFact.PROCESS_MEMORY_DATA_AND_STACK, 1024 * sum(status, "VmData:", "VmStk:"));
  }

  private void readIo() {
    List<String> io = text("self/io").lines().toList();
    double diskRead = sum(io, "read_bytes:");
    double diskWritten = sum(io, "write_bytes:");
    facts.put(ProcessFact.PROCESS_IO_READ_SECOND, sum(io, "syscr:"));
    facts.put(ProcessFact.PROCESS_IO_WRITE_SECOND, sum(io, "syscw:"));
    facts.put(ProcessFact.PROCESS_IO_READ_BYTES_SECOND, sum(io, "rchar:"));
    facts.put(ProcessFact.PROCESS_IO_WRITE_BYTES_SECOND, sum(io, "wchar:"));
    facts.put(ProcessFact.PROCESS_DISK_READ_BYTES_SECOND, diskRead);
    facts.put(ProcessFact.PROCESS_DISK_WRITE_BYTES_SECOND, diskWritten);
    facts.put(ProcessFact.PROCESS_INBLOCKS_SECOND, diskRead / BLOCK_BYTES);
    facts.put(ProcessFact.PROCESS_OUTBLOCKS_SECOND, diskWritten / BLOCK_BYTES);
  }

  private double countDescriptors() {
    Path directory = proc.resolve("self/fd");
    try {
      // Since Linux 6.2 the size is the count, which spares a busy server a long listing.
      long size = Files.size(directory);
      if (size > 0) {
        return (double) size;
      }
      String[] entries = directory.toFile().list();
      return entries == null ? Double.NaN : entries.length - 1; // Less the listing's own.
    } catch (IOException e) {
      return Double.NaN;
    }
  }

  private String text(String file) {
    try {
      return Files.readString(proc.resolve(file), ISO_8859_1);
    } catch (IOException e) {
      return "";
    }
  }

  /** Adds up the numbers on the lines that start with the keys. */
  private static double sum(List<String> lines, String... keys) {
    double sum = 0;
    for (String key : keys) {
      String line = lines.stream().filter(each -> each.startsWith(key)).findFirst().orElse("");
      sum += numberAt(line.split("\\s+", -1), 1);
    }
    return sum;
  }

  private static double numberAt(String[] fields, int index) {
    try {
      return index < fields.length ? Double.parseDouble(fields[index]) : Double.NaN;
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }
}
