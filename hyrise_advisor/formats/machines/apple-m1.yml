# A performance core of the Apple M1: 3.2 GHz, 128-byte lines and 16 KiB pages. The prices are
# estimates from the clock and the nominal 68 GB/s of its memory. Nothing here was measured.
version: 1
name: apple-m1
origin: derived
line: 128 B
page: 16 KiB
reach: 256 MiB
streams: 32
caches:
  - name: L1
    size: 128 KiB
    ways: 8
    ns_per_line: {sequential: 0.8, strided: 0.8, scattered: 0.8, dependent: 1.0}
  - name: L2
    size: 12 MiB
    ways: 12
    ns_per_line: {sequential: 1.5, strided: 1.6, scattered: 1.8, dependent: 5.5}
memory:
  ns_per_line: {sequential: 2.3, strided: 3.5, scattered: 5.0, dependent: 100}
ns_of_work:
  value: 0.7
  dense_value: 0.3
  test: 0.7
  match: 0.4
  branch: 9
  byte: 0.02
  page_walk: 6
  written_line: 3
  appended_line: 4
  appended_container: 1.2
  extra_stream: 1.5
