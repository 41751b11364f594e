# The machine of the HYRISE paper: 3 GHz, with DDR2-667. The geometry is from its section 3. The
# prices are estimates from the clock, nominal latencies of 3 and 15 cycles, and a bus that gives
# one core about 4 GB/s. Nothing here was measured.
version: 1
name: xeon-e5450
origin: derived
line: 64 B
page: 4 KiB
reach: 8 MiB
streams: 8
caches:
  - name: L1
    size: 32 KiB
    ways: 8
    ns_per_line: {sequential: 1.3, strided: 1.3, scattered: 1.3, dependent: 1.0}
  - name: L2
    size: 6 MiB
    ways: 24
    ns_per_line: {sequential: 2.7, strided: 3.0, scattered: 3.5, dependent: 5.0}
memory:
  ns_per_line: {sequential: 16, strided: 28, scattered: 40, dependent: 110}
ns_of_work:
  value: 1.7
  dense_value: 0.8
  test: 1.7
  match: 1.0
  branch: 15
  byte: 0.1
  page_walk: 20
  written_line: 16
  appended_line: 30
  appended_container: 3.5
  extra_stream: 8
