# Add to .gitlab-ci.yml. It expects schema.yml, workload.yml and layout.yml at the repository's
# root, and a CI/CD variable HYRISE_ADVISOR that tells pip what to install: a wheel, or a
# git+https address pinned to a commit.
layout:
  image: python:3.12
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  before_script:
    - pip install "${HYRISE_ADVISOR:?set this CI/CD variable}"
  script:
    # The report for the merge request first; the second run logs the findings and fails the job.
    - hyrise-advise check --format junit > layout-check.xml || test $? = 1
    - hyrise-advise check
  artifacts:
    when: always
    reports:
      junit: layout-check.xml
