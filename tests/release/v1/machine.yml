version: 1
name: calibrated
origin: measured
processor: AMD EPYC, family 26
line: 64 B
page: 4 KiB
reach: 256 MiB
streams: 16
caches:
- name: L1
  size: 48 KiB
  ways: 12
  ns_per_line: {sequential: 0.36, strided: 0.36, scattered: 0.366, dependent: 1.57}
- name: L2
  size: 1 MiB
  ways: 16
  ns_per_line: {sequential: 0.523, strided: 0.523, scattered: 0.523, dependent: 4.74}
- name: L3
  size: 32 MiB
  ways: 16
  ns_per_line: {sequential: 0.959, strided: 0.959, scattered: 0.959, dependent: 202.0}
memory:
  ns_per_line: {sequential: 6.89, strided: 6.89, scattered: 9.07, dependent: 317.0}
ns_of_work: {value: 1.35, dense_value: 0.211, test: 2.62, match: 0.755, branch: 3.4, byte: 0.0281, page_walk: 5.11,
  written_line: 3.88, appended_line: 12.1, appended_container: 1.09, extra_stream: 3.31}
ns_under_budget: {decoded: 0.766, unpacked: 0.542, located: 11.0, file_read: 111000.0, file_byte: 1.65,
  probe: 78.1, index_entry: 138.0, joined_row: 20.0}
