dated names, on OpenSearch 2.19:
  without state: OK; 3 h old; 2 read by read 2
  first run: OK; 3 h old; 2 read by read 2
  second run: OK; 3 h old; 2 read by read 2
dated names, stale, on OpenSearch 2.19:
  without state: CRITICAL snapshot_too_old; 120 h old; 30 read by read 1, read 2, read 3, read 4, read 6, read 8, read 6
  first run: CRITICAL snapshot_too_old; 120 h old; 30 read by read 1, read 2, read 3, read 4, read 6, read 8, read 6
  second run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1
a few dated names, stale, on OpenSearch 2.19:
  without state: CRITICAL snapshot_too_old; 120 h old; 5 read by read 1, read 2, read 2
  first run: CRITICAL snapshot_too_old; 120 h old; 5 read by read 1, read 2, read 2
  second run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1
numbered names, on OpenSearch 2.19:
  without state: OK; 0 h old; 2 read by read 1, read 1
  first run: OK; 0 h old; 2 read by read 1, read 1
  second run: OK; 0 h old; 2 read by read 2
numbered names, stale, on OpenSearch 2.19:
  without state: CRITICAL snapshot_too_old; 120 h old; 40 read by read 1, read 2, read 3, read 4, read 6, read 8, read 12, read 4
  first run: CRITICAL snapshot_too_old; 120 h old; 40 read by read 1, read 2, read 3, read 4, read 6, read 8, read 12, read 4
  second run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1
numbers that wrap around, on OpenSearch 2.19:
  without state: OK; 0 h old; 24 read by read 1, read 1, read 2, read 3, read 4, read 6, read 7
  first run: OK; 0 h old; 24 read by read 1, read 1, read 2, read 3, read 4, read 6, read 7
  second run: OK; 0 h old; 2 read by read 2
random names, on OpenSearch 2.19:
  without state: OK; 0 h old; 40 read by read 1, read 2, read 1, read 2, read 3, read 4, read 6, read 8, read 12, read 1
  first run: OK; 0 h old; 40 read by read 1, read 2, read 1, read 2, read 3, read 4, read 6, read 8, read 12, read 1
  second run: OK; 0 h old; 2 read by read 2
random names, stale, on OpenSearch 2.19:
  without state: CRITICAL snapshot_too_old; 120 h old; 40 read by read 1, read 2, read 3, read 4, read 6, read 8, read 12, read 4
  first run: CRITICAL snapshot_too_old; 120 h old; 40 read by read 1, read 2, read 3, read 4, read 6, read 8, read 12, read 4
  second run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1
names that count down, stale, on OpenSearch 2.19:
  without state: CRITICAL snapshot_too_old; 120 h old; 40 read by read 1, read 2, read 3, read 4, read 6, read 8, read 12, read 4
  first run: CRITICAL snapshot_too_old; 120 h old; 40 read by read 1, read 2, read 3, read 4, read 6, read 8, read 12, read 4
  second run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1
names with the day alone, on OpenSearch 2.19:
  without state: OK; 0 h old; 16 read by read 2, read 1, read 2, read 3, read 4, read 4
  first run: OK; 0 h old; 16 read by read 2, read 1, read 2, read 3, read 4, read 4
  second run: OK; 0 h old; 2 read by read 2
names five days behind, and one by hand, on OpenSearch 2.19:
  without state: OK; 20 h old; 1 read by read 1
  first run: OK; 20 h old; 1 read by read 1
  second run: OK; 20 h old; 1 read by read 1
a policy beside old manual snapshots, on OpenSearch 2.19:
  without state: OK; 1 h old; 10 read by read 2, read 1, read 2, read 3, read 2
  first run: OK; 1 h old; 10 read by read 2, read 1, read 2, read 3, read 2
  second run: OK; 1 h old; 10 read by read 2, read 1, read 2, read 3, read 2
a policy without a record, on OpenSearch 2.19:
  without state: OK; 1 h old; 2 read by read 2
  first run: OK; 1 h old; 2 read by read 2
  second run: OK; 1 h old; 2 read by read 2
a policy that was renamed, on OpenSearch 2.19:
  without state: WARNING policy_no_success_yet; 1 h old; 2 read by read 2
  first run: WARNING policy_no_success_yet; 1 h old; 2 read by read 2
  second run: WARNING policy_no_success_yet; 1 h old; 2 read by read 2
a stalled policy beside a busy one, on OpenSearch 2.19:
  without state: CRITICAL policy_stalled; 1 h old; 37 read by read 3, read 1, read 2, read 3, read 4, read 6, read 8, read 4, read 6
  first run: CRITICAL policy_stalled; 1 h old; 37 read by read 3, read 1, read 2, read 3, read 4, read 6, read 8, read 4, read 6
  second run: CRITICAL policy_stalled; 1 h old; 31 read by read 3, read 1, read 2, read 3, read 4, read 6, read 8, read 4
a policy known by name alone, on OpenSearch 2.19:
  without state: OK; 20 h old; 1 read by read 1
  first run: OK; 20 h old; 1 read by read 1
  second run: OK; 20 h old; 1 read by read 1
old and new failures, on OpenSearch 2.19:
  without state: WARNING snapshot_incomplete; 3 h old; 20 read by read 1, read 1, read 1, read 3, read 4, read 4, read 1, read 2, read 3
  first run: WARNING snapshot_incomplete; 3 h old; 20 read by read 1, read 1, read 1, read 3, read 4, read 4, read 1, read 2, read 3
  second run: WARNING snapshot_incomplete; 3 h old; 2 read by read 1, read 1
a run of empty snapshots, on OpenSearch 2.19:
  without state: NOTICE snapshot_empty; 22 h old; 5 read by read 2, list 8, list 16, list 21, list 7, read 3, list 3, list 6, list 12, list 24
  first run: NOTICE snapshot_empty; 22 h old; 5 read by read 2, list 8, list 16, list 21, list 7, read 3, list 3, list 6, list 12, list 24
  second run: NOTICE snapshot_empty; 22 h old; 5 read by read 2, list 8, list 16, list 21, list 7, read 3, list 3, list 6, list 12, list 24
tier snapshots beside a stale job, on OpenSearch 2.19:
  without state: CRITICAL snapshot_too_old; 120 h old; 10 read by read 1, read 1, list 2*.*.*-*-*-*, read 1, list dlm-frozen-*, read 1, list *-2*.*.*-*:*:*.*, read 3, read 3
  first run: CRITICAL snapshot_too_old; 120 h old; 10 read by read 1, read 1, list 2*.*.*-*-*-*, read 1, list dlm-frozen-*, read 1, list *-2*.*.*-*:*:*.*, read 3, read 3
  second run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1
backups that are named like tier snapshots, on OpenSearch 2.19:
  without state: CRITICAL snapshot_too_old; 72 h old; 5 read by read 1, list 2*.*.*-*-*-*, read 1, read 2, read 1
  first run: CRITICAL snapshot_too_old; 72 h old; 5 read by read 1, list 2*.*.*-*-*-*, read 1, read 2, read 1
  second run: CRITICAL snapshot_too_old; 72 h old; 1 read by list 2*.*.*-*-*-*, read 1
two clones with names of their own, on OpenSearch 2.19:
  without state: CRITICAL snapshot_too_old; 120 h old; 9 read by read 1, read 2, read 3, read 3
  first run: CRITICAL snapshot_too_old; 120 h old; 9 read by read 1, read 2, read 3, read 3
  second run: CRITICAL snapshot_too_old; 120 h old; 3 read by read 2, read 1
two jobs that send empty metadata, on OpenSearch 2.19:
  without state: OK; 3 h old; 2 read by read 2, list 2
  first run: OK; 3 h old; 2 read by read 2, list 2
  second run: OK; 3 h old; 2 read by read 2, list 2
one snapshot with empty metadata, on OpenSearch 2.19:
  without state: OK; 3 h old; 1 read by read 1
  first run: OK; 3 h old; 1 read by read 1
  second run: OK; 3 h old; 1 read by read 1
three jobs, one of them late, on OpenSearch 2.19:
  without state: WARNING index_not_covered; 1 h old; 33 read by read 2, read 1, list 16, list 17, list 49, list 5, read 1, read 2, read 3, read 4, read 6, read 8, read 6
  first run: WARNING index_not_covered; 1 h old; 33 read by read 2, read 1, list 16, list 17, list 49, list 5, read 1, read 2, read 3, read 4, read 6, read 8, read 6
  second run: WARNING index_not_covered; 1 h old; 5 read by read 2, read 1, list 16, read 1, list 17, list 49, list 5, read 1
an index that a second repository saves, on OpenSearch 2.19:
  without state: OK; 1 h old; 2 read by read 2; 3 read by read 2, read 1, list 6
  first run: OK; 1 h old; 2 read by read 2; 3 read by read 2, read 1, list 6
  second run: OK; 1 h old; 2 read by read 2; 4 read by read 2, read 1, list 6, read 1
a new index, and one that is left out, on OpenSearch 2.19:
  without state: NOTICE index_left_out; 1 h old; 2 read by read 2
  first run: NOTICE index_left_out; 1 h old; 2 read by read 2
  second run: NOTICE index_left_out; 1 h old; 2 read by read 2
an index in no snapshot, on OpenSearch 2.19:
  without state: WARNING index_not_covered; 3 h old; 2 read by read 2, list 16, list 32, list 10
  first run: WARNING index_not_covered; 3 h old; 2 read by read 2, list 16, list 32, list 10
  second run: WARNING index_not_covered; 3 h old; 2 read by read 2, list 16, list 32, list 10
daily indices, each in a snapshot of its own, on OpenSearch 2.19:
  without state: OK; 15 h old; 6 read by read 1, list 10, read 1, read 1, read 1, read 1, read 1
  first run: OK; 15 h old; 6 read by read 1, list 10, read 1, read 1, read 1, read 1, read 1
  second run: OK; 15 h old; 7 read by read 2, list 9, read 1, read 1, read 1, read 1, read 1
lost files among the old, on OpenSearch 2.19:
  without state: CRITICAL snapshot_too_old, WARNING snapshot_unreadable; 120 h old; 34 read by read 1, read 2, read 3, read 4, read 2, read 2, read 1, read 1, list _all, read 6, read 3, read 2, read 1, list _all, read 1, list _all, read 1, list _all, read 3, read 2, read 1, list _all, read 1, list _all, read 1, list _all, read 8, read 4, read 2, read 1, list _all, read 1, list _all, read 2, read 1, list _all
  first run: CRITICAL snapshot_too_old, WARNING snapshot_unreadable; 120 h old; 34 read by read 1, read 2, read 3, read 4, read 2, read 2, read 1, read 1, list _all, read 6, read 3, read 2, read 1, list _all, read 1, list _all, read 1, list _all, read 3, read 2, read 1, list _all, read 1, list _all, read 1, list _all, read 8, read 4, read 2, read 1, list _all, read 1, list _all, read 2, read 1, list _all
  second run: CRITICAL snapshot_too_old, WARNING snapshot_unreadable; 120 h old; 8 read by read 1, read 2, read 1, list _all, read 1, list _all, read 3, read 2, read 1, list _all, read 1, list _all
lost files among the newest, on OpenSearch 2.19:
  without state: CRITICAL snapshot_unreadable, CRITICAL snapshot_too_old; 51 h old; 10 read by read 2, read 1, list _all, read 1, list _all, read 1, read 2, read 3, read 1
  first run: CRITICAL snapshot_unreadable, CRITICAL snapshot_too_old; 51 h old; 10 read by read 2, read 1, list _all, read 1, list _all, read 1, read 2, read 3, read 1
  second run: CRITICAL snapshot_unreadable, CRITICAL snapshot_too_old; 51 h old; 4 read by read 2, read 1, list _all, read 1, list _all, read 1
a lost snapshot with no date in its name, on OpenSearch 2.19:
  without state: WARNING snapshot_unreadable; 0 h old; 2 read by read 1, read 1, list _all
  first run: WARNING snapshot_unreadable; 0 h old; 2 read by read 1, read 1, list _all
  second run: WARNING snapshot_unreadable; 0 h old; 2 read by read 1, read 1, list _all
emptied storage, on OpenSearch 2.19:
  without state: CRITICAL snapshot_unreadable; 4 read by read 2, read 1, list _all, read 1, list _all, read 1, list _all
  first run: CRITICAL snapshot_unreadable; 4 read by read 2, read 1, list _all, read 1, list _all, read 1, list _all
  second run: CRITICAL snapshot_unreadable; 4 read by read 2, read 1, list _all, read 1, list _all, read 1, list _all
dated names, on Elasticsearch 7.17:
  without state: OK; 3 h old; 2 read by read 2
  first run: OK; 3 h old; 2 read by read 2
  second run: OK; 3 h old; 2 read by read 2
dated names, stale, on Elasticsearch 7.17:
  without state: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1, read _all since 120 h
  first run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1, read _all since 120 h
  second run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1
a few dated names, stale, on Elasticsearch 7.17:
  without state: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1, read 4 since 120 h
  first run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1, read 4 since 120 h
  second run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1
numbered names, on Elasticsearch 7.17:
  without state: OK; 0 h old; 1 read by read 1 since 24 h, read 1 since 0 h
  first run: OK; 0 h old; 1 read by read 1 since 24 h, read 1 since 0 h
  second run: OK; 0 h old; 1 read by read 1
numbered names, stale, on Elasticsearch 7.17:
  without state: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1 since 24 h, read 2 since 24 h, read 3 since 24 h, read 4 since 24 h, read 6 since 24 h, read 8 since 24 h, read 12 since 24 h, read 4 since 24 h, read 1, read 16 since 120 h, read 23 since 120 h
  first run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1 since 24 h, read 2 since 24 h, read 3 since 24 h, read 4 since 24 h, read 6 since 24 h, read 8 since 24 h, read 12 since 24 h, read 4 since 24 h, read 1, read 16 since 120 h, read 23 since 120 h
  second run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1
numbers that wrap around, on Elasticsearch 7.17:
  without state: OK; 0 h old; 5 read by read 1 since 24 h, read 1 since 16 h, read 2 since 15 h, read 3 since 6 h, read 4 since 0 h, read 6 since 0 h, read 7 since 0 h
  first run: OK; 0 h old; 5 read by read 1 since 24 h, read 1 since 16 h, read 2 since 15 h, read 3 since 6 h, read 4 since 0 h, read 6 since 0 h, read 7 since 0 h
  second run: OK; 0 h old; 2 read by read 2
random names, on Elasticsearch 7.17:
  without state: OK; 0 h old; 4 read by read 1 since 24 h, read 2 since 24 h, read 1 since 12 h, read 2 since 12 h, read 3 since 12 h, read 4 since 6 h, read 6 since 3 h, read 8 since 0 h, read 12 since 0 h, read 1 since 0 h
  first run: OK; 0 h old; 4 read by read 1 since 24 h, read 2 since 24 h, read 1 since 12 h, read 2 since 12 h, read 3 since 12 h, read 4 since 6 h, read 6 since 3 h, read 8 since 0 h, read 12 since 0 h, read 1 since 0 h
  second run: OK; 0 h old; 2 read by read 2
random names, stale, on Elasticsearch 7.17:
  without state: CRITICAL snapshot_too_old; 120 h old; 2 read by read 1 since 24 h, read 2 since 24 h, read 3 since 24 h, read 4 since 24 h, read 6 since 24 h, read 8 since 24 h, read 12 since 24 h, read 4 since 24 h, read 1, read 2 since 138 h, read 3 since 138 h, read 4 since 120 h, read 6 since 120 h, read 8 since 120 h, read 12 since 120 h, read 4 since 120 h
  first run: CRITICAL snapshot_too_old; 120 h old; 2 read by read 1 since 24 h, read 2 since 24 h, read 3 since 24 h, read 4 since 24 h, read 6 since 24 h, read 8 since 24 h, read 12 since 24 h, read 4 since 24 h, read 1, read 2 since 138 h, read 3 since 138 h, read 4 since 120 h, read 6 since 120 h, read 8 since 120 h, read 12 since 120 h, read 4 since 120 h
  second run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1
names that count down, stale, on Elasticsearch 7.17:
  without state: CRITICAL snapshot_too_old; 120 h old; 23 read by read 1 since 24 h, read 2 since 24 h, read 3 since 24 h, read 4 since 24 h, read 6 since 24 h, read 8 since 24 h, read 12 since 24 h, read 4 since 24 h, read 1, read 16 since 159 h, read 3 since 143 h, read 4 since 125 h, read 6 since 121 h, read 8 since 121 h, read 2 since 120 h
  first run: CRITICAL snapshot_too_old; 120 h old; 23 read by read 1 since 24 h, read 2 since 24 h, read 3 since 24 h, read 4 since 24 h, read 6 since 24 h, read 8 since 24 h, read 12 since 24 h, read 4 since 24 h, read 1, read 16 since 159 h, read 3 since 143 h, read 4 since 125 h, read 6 since 121 h, read 8 since 121 h, read 2 since 120 h
  second run: CRITICAL snapshot_too_old; 120 h old; 2 read by read 1, read 2 since 132 h
names with the day alone, on Elasticsearch 7.17:
  without state: OK; 0 h old; 4 read by read 2, read 1 since 6 h, read 2 since 3 h, read 3 since 0 h, read 4 since 0 h, read 4 since 0 h
  first run: OK; 0 h old; 4 read by read 2, read 1 since 6 h, read 2 since 3 h, read 3 since 0 h, read 4 since 0 h, read 4 since 0 h
  second run: OK; 0 h old; 2 read by read 2
names five days behind, and one by hand, on Elasticsearch 7.17:
  without state: OK; 20 h old; 1 read by read 1
  first run: OK; 20 h old; 1 read by read 1
  second run: OK; 20 h old; 1 read by read 1
a policy beside old manual snapshots, on Elasticsearch 7.17:
  without state: OK; 1 h old; 3 read by read 3, read 20 since 0 h
  first run: OK; 1 h old; 3 read by read 3, read 20 since 0 h
  second run: OK; 1 h old; 3 read by read 3, read 20 since 0 h
a policy without a record, on Elasticsearch 7.17:
  without state: OK; 1 h old; 4 read by read 2, read 1 since 3 h, read 2 since 3 h, read 1 since 0 h, read 2 since 0 h, read 3 since 0 h, read 4 since 0 h
  first run: OK; 1 h old; 4 read by read 2, read 1 since 3 h, read 2 since 3 h, read 1 since 0 h, read 2 since 0 h, read 3 since 0 h, read 4 since 0 h
  second run: OK; 1 h old; 4 read by read 2, read 1 since 3 h, read 2 since 3 h, read 1 since 0 h, read 2 since 0 h, read 3 since 0 h, read 4 since 0 h
a policy that was renamed, on Elasticsearch 7.17:
  without state: OK; 1 h old; 9 read by read 2, read 1 of nightly, read 2 of nightly, read 3 of nightly, read 4 of nightly, read 6 of nightly, read 3 of nightly, read 6 of nightly
  first run: OK; 1 h old; 9 read by read 2, read 1 of nightly, read 2 of nightly, read 3 of nightly, read 4 of nightly, read 6 of nightly, read 3 of nightly, read 6 of nightly
  second run: OK; 1 h old; 3 read by read 2, read 1 of nightly, read 2 of nightly, read 3 of nightly, read 4 of nightly, read 6 of nightly, read 3 of nightly
a stalled policy beside a busy one, on Elasticsearch 7.17:
  without state: CRITICAL policy_stalled; 1 h old; 31 read by read 4, read 1 since 120 h, read 2 since 120 h, read 3 since 120 h, read 4 since 120 h, read 6 since 120 h, read 8 since 120 h, read 3 since 120 h, read 6 since 120 h
  first run: CRITICAL policy_stalled; 1 h old; 31 read by read 4, read 1 since 120 h, read 2 since 120 h, read 3 since 120 h, read 4 since 120 h, read 6 since 120 h, read 8 since 120 h, read 3 since 120 h, read 6 since 120 h
  second run: CRITICAL policy_stalled; 1 h old; 31 read by read 3, read 1 since 120 h, read 2 since 120 h, read 3 since 120 h, read 4 since 120 h, read 6 since 120 h, read 8 since 120 h, read 4 since 120 h
a policy known by name alone, on Elasticsearch 7.17:
  without state: OK; 20 h old; 1 read by read 1 of nightly, read 2 of nightly, read 28 of nightly
  first run: OK; 20 h old; 1 read by read 1 of nightly, read 2 of nightly, read 28 of nightly
  second run: OK; 20 h old; 1 read by read 1 of nightly, read 2 of nightly, read 28 of nightly
old and new failures, on Elasticsearch 7.17:
  without state: WARNING snapshot_incomplete; 3 h old; 2 read by read 1, read 1 since 3 h, read 1 since 1 h, read 11 since 1 h, read 6 since 3 h, list 12
  first run: WARNING snapshot_incomplete; 3 h old; 2 read by read 1, read 1 since 3 h, read 1 since 1 h, read 11 since 1 h, read 6 since 3 h, list 12
  second run: WARNING snapshot_incomplete; 3 h old; 2 read by read 1, read 1 since 3 h, list 12
a run of empty snapshots, on Elasticsearch 7.17:
  without state: NOTICE snapshot_empty; 22 h old; 5 read by read 2, list 8, list 16, list 21, list 7, read 3, list 3, list 6, list 12, list 24
  first run: NOTICE snapshot_empty; 22 h old; 5 read by read 2, list 8, list 16, list 21, list 7, read 3, list 3, list 6, list 12, list 24
  second run: NOTICE snapshot_empty; 22 h old; 5 read by read 2, list 8, list 16, list 21, list 7, read 3, list 3, list 6, list 12, list 24
tier snapshots beside a stale job, on Elasticsearch 7.17:
  without state: CRITICAL snapshot_too_old; 120 h old; 4 read by read 1, list 2*.*.*-*-*-*, read 1, list dlm-frozen-*, read 1, list *-2*.*.*-*:*:*.*, read 7 since 24 h, read 1, read 6 since 120 h
  first run: CRITICAL snapshot_too_old; 120 h old; 4 read by read 1, list 2*.*.*-*-*-*, read 1, list dlm-frozen-*, read 1, list *-2*.*.*-*:*:*.*, read 7 since 24 h, read 1, read 6 since 120 h
  second run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1
backups that are named like tier snapshots, on Elasticsearch 7.17:
  without state: CRITICAL snapshot_too_old; 72 h old; 2 read by read 1, list 2*.*.*-*-*-*, read 1, read 3 since 72 h
  first run: CRITICAL snapshot_too_old; 72 h old; 2 read by read 1, list 2*.*.*-*-*-*, read 1, read 3 since 72 h
  second run: CRITICAL snapshot_too_old; 72 h old; 1 read by list 2*.*.*-*-*-*, read 1
two clones with names of their own, on Elasticsearch 7.17:
  without state: CRITICAL snapshot_too_old; 120 h old; 4 read by read 1, read 3, read 5 since 120 h
  first run: CRITICAL snapshot_too_old; 120 h old; 4 read by read 1, read 3, read 5 since 120 h
  second run: CRITICAL snapshot_too_old; 120 h old; 4 read by read 2, read 2
two jobs that send empty metadata, on Elasticsearch 7.17:
  without state: OK; 3 h old; 4 read by read 2, read 2, list 1
  first run: OK; 3 h old; 4 read by read 2, read 2, list 1
  second run: OK; 3 h old; 4 read by read 2, read 2, list 1
one snapshot with empty metadata, on Elasticsearch 7.17:
  without state: OK; 3 h old; 1 read by read 1
  first run: OK; 3 h old; 1 read by read 1
  second run: OK; 3 h old; 1 read by read 1
three jobs, one of them late, on Elasticsearch 7.17:
  without state: WARNING index_not_covered; 1 h old; 4 read by read 2, read 4 since 1 h, list 16, read 1 since 25 h, list 18, list 50, list 4, read 1 since 9600 h, read 16 since 90 h, read 13 since 90 h
  first run: WARNING index_not_covered; 1 h old; 4 read by read 2, read 4 since 1 h, list 16, read 1 since 25 h, list 18, list 50, list 4, read 1 since 9600 h, read 16 since 90 h, read 13 since 90 h
  second run: WARNING index_not_covered; 1 h old; 4 read by read 2, list 16, read 1 since 25 h, list 18, list 50, list 4, read 1 since 9600 h
an index that a second repository saves, on Elasticsearch 7.17:
  without state: OK; 1 h old; 2 read by read 2; 3 read by read 2, read 2 since 3 h, list 7, read 1 since 25 h
  first run: OK; 1 h old; 2 read by read 2; 3 read by read 2, read 2 since 3 h, list 7, read 1 since 25 h
  second run: OK; 1 h old; 2 read by read 2; 3 read by read 2, list 7, read 1 since 25 h
a new index, and one that is left out, on Elasticsearch 7.17:
  without state: NOTICE index_left_out; 1 h old; 3 read by read 3
  first run: NOTICE index_left_out; 1 h old; 3 read by read 3
  second run: NOTICE index_left_out; 1 h old; 3 read by read 3
an index in no snapshot, on Elasticsearch 7.17:
  without state: WARNING index_not_covered; 3 h old; 2 read by read 2, list 16, list 32, list 10
  first run: WARNING index_not_covered; 3 h old; 2 read by read 2, list 16, list 32, list 10
  second run: WARNING index_not_covered; 3 h old; 2 read by read 2, list 16, list 32, list 10
daily indices, each in a snapshot of its own, on Elasticsearch 7.17:
  without state: OK; 15 h old; 6 read by read 1, list 10, read 1 since 63 h, read 1 since 87 h, read 1 since 111 h, read 1 since 135 h, read 1 since 159 h
  first run: OK; 15 h old; 6 read by read 1, list 10, read 1 since 63 h, read 1 since 87 h, read 1 since 111 h, read 1 since 135 h, read 1 since 159 h
  second run: OK; 15 h old; 7 read by read 2, list 9, read 1 since 87 h, read 1 since 111 h, read 1 since 135 h, read 1 since 159 h, read 1 since 183 h
lost files among the old, on Elasticsearch 7.17:
  without state: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1, read _all since 120 h
  first run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1, read _all since 120 h
  second run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1
lost files among the newest, on Elasticsearch 7.17:
  without state: CRITICAL snapshot_unreadable, CRITICAL snapshot_too_old; 51 h old; 6 read by read 2, read 1, list _all, read 1, list _all, read 1, read 6 since 51 h, read 1 since 49 h, read 1 since 49 h
  first run: CRITICAL snapshot_unreadable, CRITICAL snapshot_too_old; 51 h old; 6 read by read 2, read 1, list _all, read 1, list _all, read 1, read 6 since 51 h, read 1 since 49 h, read 1 since 49 h
  second run: CRITICAL snapshot_unreadable, CRITICAL snapshot_too_old; 51 h old; 6 read by read 2, read 1, list _all, read 1, list _all, read 1, read 1 since 49 h, read 1 since 49 h
a lost snapshot with no date in its name, on Elasticsearch 7.17:
  without state: OK; 0 h old; 1 read by read 1, read 1 since 0 h
  first run: OK; 0 h old; 1 read by read 1, read 1 since 0 h
  second run: OK; 0 h old; 1 read by read 1
emptied storage, on Elasticsearch 7.17:
  without state: CRITICAL snapshot_unreadable; 6 read by read 2, read 1, list _all, read 1, list _all, read 1, list _all, read 1 since 49 h, read 1 since 49 h, read 1 since 49 h
  first run: CRITICAL snapshot_unreadable; 6 read by read 2, read 1, list _all, read 1, list _all, read 1, list _all, read 1 since 49 h, read 1 since 49 h, read 1 since 49 h
  second run: CRITICAL snapshot_unreadable; 6 read by read 2, read 1, list _all, read 1, list _all, read 1, list _all, read 1 since 49 h, read 1 since 49 h, read 1 since 49 h
dated names, on Elasticsearch 8.19:
  without state: OK; 3 h old; 2 read by read 2
  first run: OK; 3 h old; 2 read by read 2
  second run: OK; 3 h old; 2 read by read 2
dated names, stale, on Elasticsearch 8.19:
  without state: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1, read _all since 120 h
  first run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1, read _all since 120 h
  second run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1
a few dated names, stale, on Elasticsearch 8.19:
  without state: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1, read 4 since 120 h
  first run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1, read 4 since 120 h
  second run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1
numbered names, on Elasticsearch 8.19:
  without state: OK; 0 h old; 1 read by read 1 since 24 h, read 1 since 0 h
  first run: OK; 0 h old; 1 read by read 1 since 24 h, read 1 since 0 h
  second run: OK; 0 h old; 1 read by read 1
numbered names, stale, on Elasticsearch 8.19:
  without state: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1 since 24 h, read 2 since 24 h, read 3 since 24 h, read 4 since 24 h, read 6 since 24 h, read 8 since 24 h, read 12 since 24 h, read 4 since 24 h, read 1, read 16 since 120 h, read 23 since 120 h
  first run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1 since 24 h, read 2 since 24 h, read 3 since 24 h, read 4 since 24 h, read 6 since 24 h, read 8 since 24 h, read 12 since 24 h, read 4 since 24 h, read 1, read 16 since 120 h, read 23 since 120 h
  second run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1
numbers that wrap around, on Elasticsearch 8.19:
  without state: OK; 0 h old; 5 read by read 1 since 24 h, read 1 since 16 h, read 2 since 15 h, read 3 since 6 h, read 4 since 0 h, read 6 since 0 h, read 7 since 0 h
  first run: OK; 0 h old; 5 read by read 1 since 24 h, read 1 since 16 h, read 2 since 15 h, read 3 since 6 h, read 4 since 0 h, read 6 since 0 h, read 7 since 0 h
  second run: OK; 0 h old; 2 read by read 2
random names, on Elasticsearch 8.19:
  without state: OK; 0 h old; 4 read by read 1 since 24 h, read 2 since 24 h, read 1 since 12 h, read 2 since 12 h, read 3 since 12 h, read 4 since 6 h, read 6 since 3 h, read 8 since 0 h, read 12 since 0 h, read 1 since 0 h
  first run: OK; 0 h old; 4 read by read 1 since 24 h, read 2 since 24 h, read 1 since 12 h, read 2 since 12 h, read 3 since 12 h, read 4 since 6 h, read 6 since 3 h, read 8 since 0 h, read 12 since 0 h, read 1 since 0 h
  second run: OK; 0 h old; 2 read by read 2
random names, stale, on Elasticsearch 8.19:
  without state: CRITICAL snapshot_too_old; 120 h old; 2 read by read 1 since 24 h, read 2 since 24 h, read 3 since 24 h, read 4 since 24 h, read 6 since 24 h, read 8 since 24 h, read 12 since 24 h, read 4 since 24 h, read 1, read 2 since 138 h, read 3 since 138 h, read 4 since 120 h, read 6 since 120 h, read 8 since 120 h, read 12 since 120 h, read 4 since 120 h
  first run: CRITICAL snapshot_too_old; 120 h old; 2 read by read 1 since 24 h, read 2 since 24 h, read 3 since 24 h, read 4 since 24 h, read 6 since 24 h, read 8 since 24 h, read 12 since 24 h, read 4 since 24 h, read 1, read 2 since 138 h, read 3 since 138 h, read 4 since 120 h, read 6 since 120 h, read 8 since 120 h, read 12 since 120 h, read 4 since 120 h
  second run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1
names that count down, stale, on Elasticsearch 8.19:
  without state: CRITICAL snapshot_too_old; 120 h old; 23 read by read 1 since 24 h, read 2 since 24 h, read 3 since 24 h, read 4 since 24 h, read 6 since 24 h, read 8 since 24 h, read 12 since 24 h, read 4 since 24 h, read 1, read 16 since 159 h, read 3 since 143 h, read 4 since 125 h, read 6 since 121 h, read 8 since 121 h, read 2 since 120 h
  first run: CRITICAL snapshot_too_old; 120 h old; 23 read by read 1 since 24 h, read 2 since 24 h, read 3 since 24 h, read 4 since 24 h, read 6 since 24 h, read 8 since 24 h, read 12 since 24 h, read 4 since 24 h, read 1, read 16 since 159 h, read 3 since 143 h, read 4 since 125 h, read 6 since 121 h, read 8 since 121 h, read 2 since 120 h
  second run: CRITICAL snapshot_too_old; 120 h old; 2 read by read 1, read 2 since 132 h
names with the day alone, on Elasticsearch 8.19:
  without state: OK; 0 h old; 4 read by read 2, read 1 since 6 h, read 2 since 3 h, read 3 since 0 h, read 4 since 0 h, read 4 since 0 h
  first run: OK; 0 h old; 4 read by read 2, read 1 since 6 h, read 2 since 3 h, read 3 since 0 h, read 4 since 0 h, read 4 since 0 h
  second run: OK; 0 h old; 2 read by read 2
names five days behind, and one by hand, on Elasticsearch 8.19:
  without state: OK; 20 h old; 1 read by read 1
  first run: OK; 20 h old; 1 read by read 1
  second run: OK; 20 h old; 1 read by read 1
a policy beside old manual snapshots, on Elasticsearch 8.19:
  without state: OK; 1 h old; 3 read by read 3, read 20 since 0 h
  first run: OK; 1 h old; 3 read by read 3, read 20 since 0 h
  second run: OK; 1 h old; 3 read by read 3, read 20 since 0 h
a policy without a record, on Elasticsearch 8.19:
  without state: OK; 1 h old; 4 read by read 2, read 1 since 3 h of nightly, read 2 since 3 h of nightly, read 1 since 0 h of nightly, read 2 since 0 h of nightly, read 3 since 0 h of nightly, read 4 since 0 h of nightly, read 1 since 0 h, read 2 since 0 h, read 3 since 0 h, read 4 since 0 h, read 1 since 0 h
  first run: OK; 1 h old; 4 read by read 2, read 1 since 3 h of nightly, read 2 since 3 h of nightly, read 1 since 0 h of nightly, read 2 since 0 h of nightly, read 3 since 0 h of nightly, read 4 since 0 h of nightly, read 1 since 0 h, read 2 since 0 h, read 3 since 0 h, read 4 since 0 h, read 1 since 0 h
  second run: OK; 1 h old; 4 read by read 2, read 1 since 3 h of nightly, read 2 since 3 h of nightly, read 1 since 0 h of nightly, read 2 since 0 h of nightly, read 3 since 0 h of nightly, read 4 since 0 h of nightly, read 1 since 0 h, read 2 since 0 h, read 3 since 0 h, read 4 since 0 h, read 1 since 0 h
a policy that was renamed, on Elasticsearch 8.19:
  without state: OK; 1 h old; 3 read by read 2, read 1 of nightly, read 2 of nightly, read 3 since 120 h of nightly, read 4 since 120 h of nightly, read 6 since 120 h of nightly, read 3 since 120 h of nightly, read 6 since 120 h of nightly
  first run: OK; 1 h old; 3 read by read 2, read 1 of nightly, read 2 of nightly, read 3 since 120 h of nightly, read 4 since 120 h of nightly, read 6 since 120 h of nightly, read 3 since 120 h of nightly, read 6 since 120 h of nightly
  second run: OK; 1 h old; 3 read by read 2, read 1 of nightly, read 2 of nightly, read 3 since 120 h of nightly, read 4 since 120 h of nightly, read 6 since 120 h of nightly, read 3 since 120 h of nightly, read 6 since 120 h of nightly
a stalled policy beside a busy one, on Elasticsearch 8.19:
  without state: CRITICAL policy_stalled; 1 h old; 4 read by read 4, read 1 since 120 h of nightly, read 2 since 120 h of nightly, read 3 since 120 h of nightly, read 4 since 120 h of nightly, read 6 since 120 h of nightly, read 8 since 120 h of nightly, read 3 since 120 h of nightly, read 6 since 120 h of nightly
  first run: CRITICAL policy_stalled; 1 h old; 4 read by read 4, read 1 since 120 h of nightly, read 2 since 120 h of nightly, read 3 since 120 h of nightly, read 4 since 120 h of nightly, read 6 since 120 h of nightly, read 8 since 120 h of nightly, read 3 since 120 h of nightly, read 6 since 120 h of nightly
  second run: CRITICAL policy_stalled; 1 h old; 4 read by read 4, read 1 since 120 h of nightly, read 2 since 120 h of nightly, read 3 since 120 h of nightly, read 4 since 120 h of nightly, read 6 since 120 h of nightly, read 8 since 120 h of nightly, read 3 since 120 h of nightly, read 6 since 120 h of nightly
a policy known by name alone, on Elasticsearch 8.19:
  without state: OK; 20 h old; 1 read by read 1 of nightly, read 2 of nightly, read 28 since 20 h of nightly
  first run: OK; 20 h old; 1 read by read 1 of nightly, read 2 of nightly, read 28 since 20 h of nightly
  second run: OK; 20 h old; 1 read by read 1 of nightly, read 2 of nightly, read 28 since 20 h of nightly
old and new failures, on Elasticsearch 8.19:
  without state: WARNING snapshot_incomplete; 3 h old; 2 read by read 1, read 1 since 3 h, read 1 since 1 h, read 11 since 1 h, read 6 since 3 h, list 12
  first run: WARNING snapshot_incomplete; 3 h old; 2 read by read 1, read 1 since 3 h, read 1 since 1 h, read 11 since 1 h, read 6 since 3 h, list 12
  second run: WARNING snapshot_incomplete; 3 h old; 2 read by read 1, read 1 since 3 h, list 12
a run of empty snapshots, on Elasticsearch 8.19:
  without state: NOTICE snapshot_empty; 22 h old; 5 read by read 2, list 8, list 16, list 21, list 7, read 3, list 3, list 6, list 12, list 24
  first run: NOTICE snapshot_empty; 22 h old; 5 read by read 2, list 8, list 16, list 21, list 7, read 3, list 3, list 6, list 12, list 24
  second run: NOTICE snapshot_empty; 22 h old; 5 read by read 2, list 8, list 16, list 21, list 7, read 3, list 3, list 6, list 12, list 24
tier snapshots beside a stale job, on Elasticsearch 8.19:
  without state: CRITICAL snapshot_too_old; 120 h old; 4 read by read 1, list 2*.*.*-*-*-*, read 1, list dlm-frozen-*, read 1, list *-2*.*.*-*:*:*.*, read 7 since 24 h, read 1, read 6 since 120 h
  first run: CRITICAL snapshot_too_old; 120 h old; 4 read by read 1, list 2*.*.*-*-*-*, read 1, list dlm-frozen-*, read 1, list *-2*.*.*-*:*:*.*, read 7 since 24 h, read 1, read 6 since 120 h
  second run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1
backups that are named like tier snapshots, on Elasticsearch 8.19:
  without state: CRITICAL snapshot_too_old; 72 h old; 2 read by read 1, list 2*.*.*-*-*-*, read 1, read 3 since 72 h
  first run: CRITICAL snapshot_too_old; 72 h old; 2 read by read 1, list 2*.*.*-*-*-*, read 1, read 3 since 72 h
  second run: CRITICAL snapshot_too_old; 72 h old; 1 read by list 2*.*.*-*-*-*, read 1
two clones with names of their own, on Elasticsearch 8.19:
  without state: CRITICAL snapshot_too_old; 120 h old; 4 read by read 1, read 3, read 5 since 120 h
  first run: CRITICAL snapshot_too_old; 120 h old; 4 read by read 1, read 3, read 5 since 120 h
  second run: CRITICAL snapshot_too_old; 120 h old; 4 read by read 2, read 2
two jobs that send empty metadata, on Elasticsearch 8.19:
  without state: OK; 3 h old; 4 read by read 2, read 2, list 1
  first run: OK; 3 h old; 4 read by read 2, read 2, list 1
  second run: OK; 3 h old; 4 read by read 2, read 2, list 1
one snapshot with empty metadata, on Elasticsearch 8.19:
  without state: OK; 3 h old; 1 read by read 1
  first run: OK; 3 h old; 1 read by read 1
  second run: OK; 3 h old; 1 read by read 1
three jobs, one of them late, on Elasticsearch 8.19:
  without state: WARNING index_not_covered; 1 h old; 4 read by read 2, read 4 since 1 h, list 16, read 1 since 25 h, list 18, list 50, list 4, read 1 since 9600 h, read 16 since 90 h, read 13 since 90 h
  first run: WARNING index_not_covered; 1 h old; 4 read by read 2, read 4 since 1 h, list 16, read 1 since 25 h, list 18, list 50, list 4, read 1 since 9600 h, read 16 since 90 h, read 13 since 90 h
  second run: WARNING index_not_covered; 1 h old; 4 read by read 2, list 16, read 1 since 25 h, list 18, list 50, list 4, read 1 since 9600 h
an index that a second repository saves, on Elasticsearch 8.19:
  without state: OK; 1 h old; 2 read by read 2; 3 read by read 2, read 2 since 3 h, list 7, read 1 since 25 h
  first run: OK; 1 h old; 2 read by read 2; 3 read by read 2, read 2 since 3 h, list 7, read 1 since 25 h
  second run: OK; 1 h old; 2 read by read 2; 3 read by read 2, list 7, read 1 since 25 h
a new index, and one that is left out, on Elasticsearch 8.19:
  without state: NOTICE index_left_out; 1 h old; 3 read by read 3
  first run: NOTICE index_left_out; 1 h old; 3 read by read 3
  second run: NOTICE index_left_out; 1 h old; 3 read by read 3
an index in no snapshot, on Elasticsearch 8.19:
  without state: WARNING index_not_covered; 3 h old; 2 read by read 2, list 16, list 32, list 10
  first run: WARNING index_not_covered; 3 h old; 2 read by read 2, list 16, list 32, list 10
  second run: WARNING index_not_covered; 3 h old; 2 read by read 2, list 16, list 32, list 10
daily indices, each in a snapshot of its own, on Elasticsearch 8.19:
  without state: OK; 15 h old; 6 read by read 1, list 10, read 1 since 63 h, read 1 since 87 h, read 1 since 111 h, read 1 since 135 h, read 1 since 159 h
  first run: OK; 15 h old; 6 read by read 1, list 10, read 1 since 63 h, read 1 since 87 h, read 1 since 111 h, read 1 since 135 h, read 1 since 159 h
  second run: OK; 15 h old; 7 read by read 2, list 9, read 1 since 87 h, read 1 since 111 h, read 1 since 135 h, read 1 since 159 h, read 1 since 183 h
lost files among the old, on Elasticsearch 8.19:
  without state: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1, read _all since 120 h
  first run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1, read _all since 120 h
  second run: CRITICAL snapshot_too_old; 120 h old; 1 read by read 1
lost files among the newest, on Elasticsearch 8.19:
  without state: CRITICAL snapshot_unreadable, CRITICAL snapshot_too_old; 51 h old; 6 read by read 2, read 1, list _all, read 1, list _all, read 1, read 6 since 51 h, read 1 since 49 h, read 1 since 49 h
  first run: CRITICAL snapshot_unreadable, CRITICAL snapshot_too_old; 51 h old; 6 read by read 2, read 1, list _all, read 1, list _all, read 1, read 6 since 51 h, read 1 since 49 h, read 1 since 49 h
  second run: CRITICAL snapshot_unreadable, CRITICAL snapshot_too_old; 51 h old; 6 read by read 2, read 1, list _all, read 1, list _all, read 1, read 1 since 49 h, read 1 since 49 h
a lost snapshot with no date in its name, on Elasticsearch 8.19:
  without state: OK; 0 h old; 1 read by read 1, read 1 since 0 h
  first run: OK; 0 h old; 1 read by read 1, read 1 since 0 h
  second run: OK; 0 h old; 1 read by read 1
emptied storage, on Elasticsearch 8.19:
  without state: CRITICAL snapshot_unreadable; 6 read by read 2, read 1, list _all, read 1, list _all, read 1, list _all, read 1 since 49 h, read 1 since 49 h, read 1 since 49 h
  first run: CRITICAL snapshot_unreadable; 6 read by read 2, read 1, list _all, read 1, list _all, read 1, list _all, read 1 since 49 h, read 1 since 49 h, read 1 since 49 h
  second run: CRITICAL snapshot_unreadable; 6 read by read 2, read 1, list _all, read 1, list _all, read 1, list _all, read 1 since 49 h, read 1 since 49 h, read 1 since 49 h
