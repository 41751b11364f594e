# One core of a virtual machine on an AMD EPYC (Zen 5), as hyrise-advise calibrate found it.
version: 1
name: epyc-zen5-vm
origin: measured
processor: AMD EPYC, family 26
line: 64 B
page: 4 KiB
reach: 64 MiB
streams: 8
caches:
- name: L1
  size: 48 KiB
  ways: 12
  ns_per_line: {sequential: 0.324, strided: 0.324, scattered: 0.324, dependent: 1.43}
- name: L2
  size: 1 MiB
  ways: 16
  ns_per_line: {sequential: 0.516, strided: 0.678, scattered: 0.678, dependent: 3.94}
- name: L3
  size: 32 MiB
  ways: 16
  ns_per_line: {sequential: 0.817, strided: 0.817, scattered: 0.993, dependent: 15.1}
memory:
  ns_per_line: {sequential: 1.52, strided: 1.71, scattered: 2.18, dependent: 160.0}
ns_of_work: {value: 0.716, dense_value: 0.149, test: 1.57, match: 0.239, branch: 12.2, byte: 0.0101, page_walk: 4.0,
  written_line: 2.34, appended_line: 3.14, appended_container: 0.901, extra_stream: 0.935}
ns_under_budget: {decoded: 0.393, unpacked: 0.487, located: 4.55, file_read: 48200, file_byte: 0.942,
  probe: 46, index_entry: 115, joined_row: 11.1}
