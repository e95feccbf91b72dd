all is well:
  - Not checked, size. it needs stored state, from --state-file
  - Not checked, credentials. only an API key can tell when it expires
all is well on OpenSearch:
  - Not checked, cluster-state [security]. OpenSearch has no feature states
  - Not checked, size. it needs stored state, from --state-file
  - Not checked, credentials. only an API key can tell when it expires
all that can be skipped is:
  - Not checked, verify. turned off with --skip-verify
  - Not checked, policies. turned off with --skip-slm
no repository:
  - CRITICAL no_repositories, repositories. No snapshot repository is registered, so this cluster has no backups. NEXT Register one with PUT /_snapshot/<name>, then create a policy that writes to it.
  - Not checked, verify. no repository to verify
  - Not checked, freshness. no repository to judge
  - Not checked, coverage. the credentials see no index
  - Not checked, cluster-state. there is no current snapshot
  - Not checked, size. there is no current snapshot
  - Not checked, retention. no repository to judge
  - Not checked, setup. no repository to judge
  - Not checked, credentials. only an API key can tell when it expires
no repository that takes backups:
  - "CRITICAL no_backup_repository, repositories. No repository takes this cluster's backups: backups (read-only), cs-ultrawarm (Amazon's UltraWarm storage), frozen (only tier snapshots), segments (empty, like those of remote store). NEXT Register one with PUT /_snapshot/<name>, then create a policy that writes to it. If one of these does hold this cluster's backups, name it with --repo."
  - Not checked, verify [cs-ultrawarm]. Amazon manages this storage
  - "Not checked, freshness [backups]. not a backup of this cluster: read-only"
  - "Not checked, freshness [cs-ultrawarm]. not a backup of this cluster: Amazon's UltraWarm storage"
  - "Not checked, freshness [frozen]. not a backup of this cluster: only tier snapshots"
  - "Not checked, freshness [segments]. not a backup of this cluster: empty, like those of remote store"
  - Not checked, retention. no repository to judge
repositories that are not registered:
  - "CRITICAL repository_missing, repositories [_all]. Repository _all is not registered. Registered: backups. NEXT --repo takes exact names. Leave it out to judge every repository."
  - "CRITICAL repository_missing, repositories [all]. Repository all is not registered. Registered: backups. NEXT --repo takes exact names. Leave it out to judge every repository."
  - "CRITICAL repository_missing, repositories [all-x]. Repository all-x is not registered. Registered: backups. NEXT Register it with PUT /_snapshot/all-x, or correct the name."
  - "CRITICAL repository_missing, repositories [b*]. Repository b* is not registered. Registered: backups. NEXT --repo takes exact names. Leave it out to judge every repository."
  - "CRITICAL repository_missing, repositories [bakups]. Repository bakups is not registered. Registered: backups. Did you mean backups? NEXT Register it with PUT /_snapshot/bakups, or correct the name."
  - "CRITICAL repository_missing, repositories [gone]. Repository gone is not registered, so policy nightly cannot run. Registered: backups. NEXT Register it with PUT /_snapshot/gone, or correct the name."
  - "CRITICAL repository_missing, repositories [x-all]. Repository x-all is not registered. Registered: backups. NEXT Register it with PUT /_snapshot/x-all, or correct the name."
  - Hindered, policies [nightly]. its snapshots could not be read
a named repository, and none registered:
  - CRITICAL no_repositories, repositories. No snapshot repository is registered, so this cluster has no backups. NEXT Register one with PUT /_snapshot/<name>, then create a policy that writes to it.
  - CRITICAL repository_missing, repositories [backups]. Repository backups is not registered. NEXT Register it with PUT /_snapshot/backups, or correct the name.
  - Not checked, verify. no repository to verify
  - Not checked, freshness. no repository to judge
  - Not checked, retention. no repository to judge
  - Not checked, setup. no repository to judge
the list of repositories fails:
  - "UNKNOWN request_failed, repositories. GET /_snapshot failed with HTTP 500: exception: oops. NEXT If it lasts, send GET /_snapshot yourself and read the master node's log."
  - Hindered, repositories. only the repositories known by name could be judged
  - Hindered, verify. only the repositories known by name could be judged
  - Hindered, policies. only the repositories known by name could be judged
  - Hindered, freshness. only the repositories known by name could be judged
  - Not checked, coverage. the repositories could not be listed, so other backups may be out of view
  - Not checked, cluster-state. the repositories could not be listed, so other backups may be out of view
  - Not checked, size. it needs stored state, from --state-file
  - Not checked, setup. no repository to judge
  - Not checked, credentials. only an API key can tell when it expires
the list is forbidden, and the named one is missing:
  - CRITICAL repository_missing, repositories [other]. Repository other is not registered. NEXT Register it with PUT /_snapshot/other, or correct the name.
  - "Not checked, repositories [the list of repositories]. GET /_snapshot failed: the credentials lack the privilege monitor_snapshot (for cluster:admin/repository/get)"
  - Hindered, verify [other]. the cluster cannot open it
  - Not checked, freshness [other]. its snapshots cannot be read
  - Not checked, coverage. the repositories could not be listed, so other backups may be out of view
  - Not checked, retention. no repository to judge
  - Not checked, setup. no repository to judge
a repository that cannot start:
  - CRITICAL repository_missing, repositories [backups]. Repository backups is registered, but the cluster says that it is missing, so it could not start it. NEXT Check that every node has the plugin for the type fs, and for a folder that path.repo allows it. The master's log has the cause.
  - Hindered, verify [backups]. the cluster cannot open it
  - Hindered, policies [nightly]. its snapshots could not be read
  - Not checked, freshness [backups]. its snapshots cannot be read
  - Hindered, coverage. not every snapshot could be read
  - Not checked, retention. no repository to judge
unlistable storage:
  - "CRITICAL repository_unreadable, repositories [backups]. The snapshots in backups cannot be listed: access_denied_exception: /mnt/snapshots/backups ([backups] cannot retrieve snapshots list from this repository). NEXT Check that the bucket or folder exists and that the nodes may read it; GET /_snapshot/backups shows where it is."
  - "CRITICAL verify_failed, verify [backups]. The cluster cannot use the storage of backups: access_denied_exception: /mnt/snapshots/backups/tests-Zm9yIHRoZSB0ZXN0cyBvbm ([backups] path  is not accessible on master node). NEXT Check the storage's permissions, credentials, free space and mounts on every node, then run POST /_snapshot/backups/_verify."
  - Hindered, policies [nightly]. its snapshots could not be read
  - Not checked, freshness [backups]. its snapshots cannot be read
  - Hindered, coverage. not every snapshot could be read
  - Not checked, cluster-state. not every repository could be read
  - Not checked, size. it needs stored state, from --state-file
  - Not checked, retention. no repository to judge
  - Not checked, credentials. only an API key can tell when it expires
a disabled repository:
  - "CRITICAL repository_disabled, repositories [backups]. The cluster has disabled repository backups, because something else changed its contents: repository_exception: [backups] The repository has been disabled to prevent data corruption because its contents were found not to match its expected state. This is either because something other than this cluster modified the repository contents, or because the repository's underlying storage behaves incorrectly. To re-enable this repository, first ensure that this cluster has exclusive write access to it, and then r… ([backups] cannot retrieve snapshots list from this repository). NEXT Stop the other writer (another cluster, or a clean-up job), then register the repository again: GET, DELETE and PUT /_snapshot/backups."
  - Hindered, policies [nightly]. its snapshots could not be read
  - Not checked, freshness [backups]. its snapshots cannot be read
  - Hindered, coverage. not every snapshot could be read
  - Not checked, retention. no repository to judge
emptied storage:
  - 'CRITICAL snapshot_unreadable, repositories [backups]. Snapshot nightly-2026.06.12-slcgzyianlo68tpagymtio is in the catalogue of backups, but its files are gone or damaged: no_such_file_exception: /mnt/snapshots/backups/snap-49LpputC8eR313Bav_h6Bf.dat ([backups:nightly-2026.06.12-slcgzyianlo68tpagymtio/49LpputC8eR313Bav_h6Bf] is missing). So are those of nightly-2026.06.10-nykdlc2ucjjd4bmfwmk0al, nightly-2026.06.11-wss1qnlwrxawzc--5hxq9d. NEXT Find what deletes or changes files in the storage (often a bucket lifecycle rule), and take a snapshot into a new repository. "es-snapshot-check audit" shows what can still be restored.'
  - Hindered, policies [nightly]. its snapshots could not be read
  - Not checked, freshness [backups]. its snapshots cannot be read
the only snapshot is lost:
  - 'CRITICAL snapshot_unreadable, repositories [backups]. Snapshot cron-2026-06-12t12:20:00 is in the catalogue of backups, but its files are gone or damaged: no_such_file_exception: /mnt/snapshots/backups/snap-nfR0y3ZYUvstrc1Td-ruBg.dat ([backups:cron-2026-06-12t12:20:00/nfR0y3ZYUvstrc1Td-ruBg] is missing). NEXT Find what deletes or changes files in the storage (often a bucket lifecycle rule), and take a snapshot into a new repository. "es-snapshot-check audit" shows what can still be restored.'
  - CRITICAL no_good_snapshot, freshness [backups]. Repository backups holds no good snapshot. NEXT Take a snapshot into a new repository, then check the job that should take them.
a listing that fails:
  - "UNKNOWN request_failed, freshness [backups]. GET /_snapshot/backups/_all failed with HTTP 500: exception: oops. NEXT If it lasts, send GET /_snapshot/backups/_all yourself and read the master node's log."
  - UNKNOWN required_index_not_covered, coverage [orders]. It cannot be told whether there is a recent snapshot of orders, which "orders" requires. NEXT Fix what keeps the repositories or policies from being read; the other findings, muted ones too, say what.
  - Hindered, policies [nightly]. its snapshots could not be read
  - Hindered, repositories [backups]. its listing failed
  - Not checked, cluster-state. not every repository could be read
  - Not checked, size. it needs stored state, from --state-file
  - Not checked, retention. no repository to judge
  - Not checked, credentials. only an API key can tell when it expires
a listing that fails after the age is known:
  - "UNKNOWN request_failed, repositories [backups]. GET /_snapshot/backups/cron-2026-06-10t12%3A20%3A00,cron-2026-06-09t12%3A20%3A00,cron-2026-06-08t12%3A20%3A00,cron-2026-06-07t12%3A20%3A00,cron-2026-06-06t12%3… failed with HTTP 500: exception: oops. NEXT If it lasts, send GET /_snapshot/backups/cron-2026-06-10t12%3A20%3A00,cron-2026-06-09t12%3A20%3A00,cron-2026-06-08t12%3A20%3A00,cron-2026-06-07t12%3A20%3A00,cron-2026-06-06t12%3A20%3A00 yourself and read the master node's log."
  - Hindered, repositories [backups]. its listing failed
  - Hindered, coverage. not every snapshot could be read
a proxy refuses POST:
  - "UNKNOWN unexpected_reply, verify [backups]. POST /_snapshot/backups/_verify failed: the reply is not the API's: HTTP 405, text that is not JSON. NEXT A proxy may refuse every POST. Let POST /_snapshot/backups/_verify through, or give --skip-verify."
the role may not verify:
  - 'UNKNOWN privilege_missing, verify [backups]. POST /_snapshot/backups/_verify failed: the credentials lack the privilege cluster:admin/repository/verify. NEXT Grant it. "es-snapshot-check role" prints the smallest role that works.'
a gateway fails on verify:
  - "UNKNOWN request_failed, verify [backups]. POST /_snapshot/backups/_verify failed: HTTP 500, text that is not JSON. NEXT Check that the cluster is running and not overloaded, and the proxy or load balancer before it."
verify is forbidden:
  - Not checked, verify [backups]. the provider forbids the call
verify times out while a snapshot runs:
  - Hindered, verify [backups]. it timed out in the queue behind a running snapshot
no scheduler:
  - INFO no_policies, policies. This cluster has neither SLM nor Snapshot Management, so snapshots are judged by age alone. NEXT Nothing, if cron or the provider takes them.
a policy that does not exist:
  - "CRITICAL policy_missing, policies [nigthly]. The cluster has no policy nigthly. Its policies: nightly. Did you mean nightly? NEXT Create the policy again, or correct the name given to --slm-policy."
  - CRITICAL no_good_snapshot, freshness [backups]. Repository backups holds no good snapshot of policy nigthly. NEXT Take a snapshot now (PUT /_snapshot/backups/<a new name>), then check the job that should take them.
a policy that does not exist, and no other:
  - CRITICAL policy_missing, policies [nightly]. The cluster has no policy nightly. NEXT Create the policy again, or correct the name given to --slm-policy.
  - CRITICAL no_good_snapshot, freshness [backups]. Repository backups holds no good snapshot of policy nightly. NEXT Take a snapshot now (PUT /_snapshot/backups/<a new name>), then check the job that should take them.
  - Not checked, coverage. --repo or --slm-policy leaves other backups out of view
SLM is stopped, and its policy old:
  - CRITICAL slm_stopped, policies. SLM is STOPPED, so nightly will take no more snapshots. NEXT POST /_slm/start
  - WARNING policy_run_missed, policies [nightly]. Policy nightly has missed 1 scheduled run since 2026-06-12 13:20 UTC; its last good snapshot started 26 h ago. NEXT Look at GET /_slm/policy/nightly?human and the master node's log, then run POST /_slm/policy/nightly/_execute.
  - WARNING snapshot_too_old, freshness [backups]. The newest good snapshot in backups, nightly-2026.06.11-imfp_mddlhzm66mcp1t1y9, started 26 h ago; the limit is 25 h. NEXT Take a snapshot now (POST /_slm/policy/nightly/_execute), then look at GET /_slm/policy/nightly?human.
a policy that has missed very many runs:
  - CRITICAL policy_stalled, policies [nightly]. Policy nightly has missed at least 100 scheduled runs since 2026-06-08 11:50 UTC; its last good snapshot started 4.2 days ago. NEXT Look at GET /_slm/policy/nightly?human and the master node's log, then run POST /_slm/policy/nightly/_execute.
  - CRITICAL snapshot_too_old, freshness [backups]. The newest good snapshot of policy nightly in backups, nightly-2026.06.08-ct5bir11xe-t4zjafehdvm, started 4.2 days ago; the limit is 49 h. NEXT Take a snapshot now (POST /_slm/policy/nightly/_execute), then look at GET /_slm/policy/nightly?human.
  - Not checked, cluster-state. there is no current snapshot
  - Not checked, size. it needs stored state, from --state-file
  - Not checked, credentials. only an API key can tell when it expires
a weekly policy has missed two:
  - CRITICAL policy_stalled, policies [nightly]. Policy nightly has missed 2 scheduled runs since 2026-06-04 15:20 UTC; its last good snapshot started 15 days ago. NEXT Look at GET /_slm/policy/nightly?human and the master node's log, then run POST /_slm/policy/nightly/_execute.
  - CRITICAL snapshot_too_old, freshness [backups]. The newest good snapshot in backups, nightly-2026.05.28-adrltn7nrxus4y9zdpv0xs, started 15 days ago; the limit is 14 days, going by its schedule. NEXT Take a snapshot now (POST /_slm/policy/nightly/_execute), then look at GET /_slm/policy/nightly?human.
a weekly policy is past a given age:
  - CRITICAL snapshot_too_old, freshness [backups]. The newest good snapshot in backups, nightly-2026.06.09-ehk7rfcun9bedo5qiwflbq, started 3 days ago; the limit is 49 h. NEXT Take a snapshot now (POST /_slm/policy/nightly/_execute), then look at GET /_slm/policy/nightly?human.
policies in every other state:
  - 'UNKNOWN schedule_unreadable, policies [odd]. The schedule "full moon" of policy odd cannot be read, so missed runs go unnoticed: it has 2 fields, but needs 6 or 7, starting with the second. NEXT Compare it with GET /_slm/policy/odd?human, and rewrite it in a plainer form.'
  - "WARNING policy_no_success_yet, policies [never]. Policy never has made no good snapshot yet. NEXT Wait for its first run, or try it now: POST /_slm/policy/never/_execute."
  - WARNING policy_will_not_fire, policies [never]. The schedule "0 5 9 15W * ?" of policy never should fire at 2026-06-15 09:05 UTC, but the server says that it never will. NEXT Rewrite the schedule; some versions cannot handle "W" after a day.
  - "WARNING policy_no_success_yet, policies [new]. Policy new has made no good snapshot yet. NEXT Wait for its first run, or try it now: POST /_slm/policy/new/_execute."
  - "WARNING policy_no_success_yet, policies [odd]. Policy odd has made no good snapshot yet. NEXT Wait for its first run, or try it now: POST /_slm/policy/odd/_execute."
  - "WARNING policy_last_run_failed, policies [parked]. The last run of policy parked failed; it has no good snapshot. It recorded 60 min ago: disk full. NEXT Look at GET /_slm/policy/parked?human and the master node's log, then run POST /_slm/policy/parked/_execute."
  - INFO policy_unscheduled, policies [parked]. The schedule "0 0 0 1 1 ? 2099" of policy parked will not fire within a year. NEXT Nothing, if it is meant to be run by hand.
OpenSearch policies in every other state:
  - WARNING policy_run_missed, policies [just-due]. Policy just-due has missed 1 scheduled run since 2026-06-12 15:12 UTC; its last good snapshot started 24.1 h ago. NEXT Look at GET /_plugins/_sm/policies/just-due/_explain and the master node's log, then run PUT /_snapshot/backups/<a new name>.
  - "WARNING policy_run_missed, policies [nightly]. Policy nightly has missed 1 scheduled run since 2026-06-12 13:20 UTC; its last good snapshot started 26 h ago. Its trigger has been due since 2026-06-12 13:20 UTC: OpenSearch stops running policies, and records nothing, while the cluster is red. NEXT Check GET /_cluster/health, and fix a red cluster with GET /_cluster/allocation/explain. Policies resume within 30 minutes."
  - WARNING policy_disabled, policies [off]. Policy off is disabled and takes no snapshots. NEXT POST /_plugins/_sm/policies/off/_start, or delete the policy if it is no longer wanted.
  - 'WARNING retention_overdue, retention [on-time]. Retention of policy on-time is not keeping up: it holds 7 snapshots, and max_count is 1. NEXT Look at "deletion" in GET /_plugins/_sm/policies/on-time/_explain.'
  - INFO policy_unscheduled, policies [sweeper]. Policy sweeper only deletes snapshots. NEXT Nothing.
the policies cannot be read:
  - "UNKNOWN request_failed, policies. GET /_slm/policy failed with HTTP 500: exception: oops. NEXT If it lasts, send GET /_slm/policy yourself and read the master node's log."
  - "UNKNOWN request_failed, freshness [backups]. The newest good snapshot in backups started 3 days ago, and only its policy can tell whether that is as meant. GET /_slm/policy failed with HTTP 500: exception: oops. NEXT If it lasts, send GET /_slm/policy yourself and read the master node's log."
  - Hindered, policies. they could not be read
  - Hindered, coverage. the policies could not be read
  - Not checked, cluster-state. not every repository could be read
  - Not checked, size. it needs stored state, from --state-file
  - Not checked, credentials. only an API key can tell when it expires
the policies cannot be read, and the snapshots are empty:
  - "UNKNOWN request_failed, policies. GET /_slm/policy failed with HTTP 500: exception: oops. NEXT If it lasts, send GET /_slm/policy yourself and read the master node's log."
  - "UNKNOWN request_failed, freshness [backups]. The snapshots in backups hold no data, and only its policy can tell whether that is as meant. GET /_slm/policy failed with HTTP 500: exception: oops. NEXT If it lasts, send GET /_slm/policy yourself and read the master node's log."
  - Hindered, policies. they could not be read
  - Hindered, coverage. the policies could not be read
the policies' state cannot be read:
  - "UNKNOWN request_failed, policies. GET /_slm/status failed with HTTP 500: exception: oops. NEXT If it lasts, send GET /_slm/status yourself and read the master node's log."
a partial run:
  - "WARNING policy_last_run_failed, policies [nightly]. The last run of policy nightly failed; its last good snapshot started 3 h ago. Snapshot nightly-2026.06.12-8cmkl56mygqfhuy3yfmirv is PARTIAL: 1 of 1 shard failed, in orders (primary shard is not allocated). NEXT Read the failures with GET /_snapshot/backups/nightly-2026.06.12-8cmkl56mygqfhuy3yfmirv; GET /_cluster/allocation/explain tells why a shard is missing. Then take a snapshot."
  - "WARNING snapshot_incomplete, freshness [backups]. The newest snapshot in backups, nightly-2026.06.12-8cmkl56mygqfhuy3yfmirv, is PARTIAL: 1 of 1 shard failed, in orders (primary shard is not allocated). NEXT Read the failures with GET /_snapshot/backups/nightly-2026.06.12-8cmkl56mygqfhuy3yfmirv; GET /_cluster/allocation/explain tells why a shard is missing. Then take a snapshot."
a failed run, long ago:
  - CRITICAL snapshot_too_old, freshness [backups]. The newest good snapshot in backups, cron-2026-06-08t15:20:00, started 4 days ago; the limit is 49 h. The newest one, x, is FAILED. NEXT Read the failures with GET /_snapshot/backups/x; GET /_cluster/allocation/explain tells why a shard is missing. Then take a snapshot.
  - WARNING snapshot_incomplete, freshness [backups]. The newest snapshot in backups, x, is FAILED. NEXT Read the failures with GET /_snapshot/backups/x; GET /_cluster/allocation/explain tells why a shard is missing. Then take a snapshot.
an empty run:
  - 'WARNING policy_last_run_failed, policies [nightly]. The last run of policy nightly failed; its last good snapshot started 3 h ago. Snapshot nightly-2026.06.12-8cmkl56mygqfhuy3yfmirv says SUCCESS but holds no index: the pattern "a*,orders" of policy nightly matches nothing. NEXT Correct the index pattern of the policy (GET /_slm/policy/nightly?human); GET /_cat/indices shows what there is.'
  - 'WARNING snapshot_empty, freshness [backups]. The newest snapshot in backups, nightly-2026.06.12-8cmkl56mygqfhuy3yfmirv, says SUCCESS but holds no index: the pattern "a*,orders" of policy nightly matches nothing. NEXT Correct the index pattern of the policy (GET /_slm/policy/nightly?human); GET /_cat/indices shows what there is.'
a snapshot of system indices:
  - NOTICE snapshot_empty, freshness [backups]. The newest snapshot in backups, x, says SUCCESS but holds only system indices (.security-7). NEXT Correct the index pattern of the job that takes the snapshots; GET /_cat/indices shows what there is.
failed attempts at two indices:
  - "WARNING snapshot_incomplete, freshness [backups]. The newest snapshot of notes, notes, is PARTIAL: 1 of 1 shard failed, in notes (primary shard is not allocated). The last attempt at users did not succeed either. NEXT Read the failures with GET /_snapshot/backups/notes; GET /_cluster/allocation/explain tells why a shard is missing. Then take a snapshot."
the first snapshot is running:
  - CRITICAL no_good_snapshot, freshness [backups]. Repository backups holds no good snapshot. Snapshot first is running, and started 10 min ago. NEXT Let the running snapshot finish; GET /_snapshot/backups/first/_status shows its progress.
  - INFO no_policies, policies. There is no policy, so snapshots are judged by age alone. NEXT Nothing, if cron or the provider takes them.
two are stuck:
  - "WARNING snapshot_stuck, freshness [backups]. Snapshot slow-6 in backups looks stuck: it has been running for 6 h. NEXT See whether GET /_snapshot/backups/slow-6/_status shows progress. If not, abort it with DELETE /_snapshot/backups/slow-6 and take another."
a snapshot from the future:
  - "NOTICE snapshot_in_future, freshness [backups]. Snapshot x in backups does not count: it started in the future, at 2026-06-12 16:21 UTC, so a clock is or was wrong. NEXT Check the clocks of the master nodes and of this watchdog. Retention goes by that time too, so delete the snapshot once there is a good one."
a clock that is a little ahead: []
the audit found the newest damaged:
  - INFO snapshot_failed_audit, freshness [backups]. The audit found the newest snapshot in backups, cron-2026-06-12t12:20:00, damaged. NEXT See the audit's report for what can still be restored.
the job for the data has stopped:
  - CRITICAL snapshot_too_old, freshness [backups]. The newest good snapshot of an active index (orders) in backups, cron-2026-06-03t15:20:00, started 9 days ago; the limit is 49 h. Later snapshots hold only other things. NEXT Take a snapshot of them now (PUT /_snapshot/backups/<a new name>), then check the job that should take them.
the policy for the data has stopped:
  - CRITICAL policy_stalled, policies [nightly]. Policy nightly has missed 8 scheduled runs since 2026-06-04 15:20 UTC; its last good snapshot started 9 days ago. NEXT Look at GET /_slm/policy/nightly?human and the master node's log, then run POST /_slm/policy/nightly/_execute.
  - CRITICAL snapshot_too_old, freshness [backups]. The newest good snapshot of an active index (orders) in backups, nightly-2026.06.03-vgcmypv2ygf7a8a6mmdtki, started 9 days ago; the limit is 49 h. Later snapshots hold only other things. NEXT Take a snapshot of them now (PUT /_snapshot/backups/<a new name>), then look at GET /_slm/policy/nightly?human.
leftovers:
  - 'WARNING repository_leftover, freshness [empty]. Repository empty looks like a leftover: no policy is known to write to it, and it holds no good snapshot. NEXT If it is no longer used, set it aside: register it with "readonly": true, or give --mute repository_leftover:empty. If it should be fresh, name it with --repo, and give ages that suit its rhythm.'
  - 'WARNING repository_leftover, freshness [old]. Repository old looks like a leftover: no policy is known to write to it, and its last backup started 90 days ago. NEXT If it is no longer used, set it aside: register it with "readonly": true, or give --mute repository_leftover:old. If it should be fresh, name it with --repo, and give ages that suit its rhythm.'
  - "WARNING repository_leftover, freshness [only-copy]. Repository only-copy looks like a leftover: no policy is known to write to it, and its last backup started 90 days ago. NEXT Keep it: it is what ledger would be restored from. If nothing more is to be written there, give --mute repository_leftover:only-copy."
  - "WARNING repository_leftover, freshness [tiers]. Repository tiers looks like a leftover: no policy is known to write to it, and its last backup started 90 days ago. NEXT Keep it: it is what partial-logs would be restored from. If nothing more is to be written there, give --mute repository_leftover:tiers."
only Amazon's snapshots:
  - "WARNING index_not_covered, coverage. Found in no snapshot: missed. NEXT Register a repository in an S3 bucket of your own, and create a policy that writes to it. Where it is meant, give --mute index_not_covered:INDEX."
  - NOTICE provider_backups_only, repositories. The only backups are Amazon's own, in cs-automated, and they are lost with the domain. NEXT Register a repository in an S3 bucket of your own, and create a policy that writes to it.
  - "NOTICE index_in_ultrawarm, coverage. Amazon leaves UltraWarm indices out of ordinary snapshots, so these are lost with the domain: warm. NEXT Nothing, if that is accepted. Otherwise take a snapshot of each, by name, into a repository of your own."
  - Not checked, verify [cs-automated]. Amazon manages this storage
  - Not checked, verify [cs-automated-enc]. Amazon manages this storage
  - "Not checked, freshness [cs-automated-enc]. not a backup of this cluster: Amazon no longer uses it"
only Amazon's snapshots, which have stopped:
  - "CRITICAL snapshot_too_old, freshness [cs-automated]. The newest good snapshot in cs-automated, cron-2026-06-09t15:20:00, started 3 days ago; the limit is 49 h. NEXT Amazon takes these itself, and stops while the cluster is red: check GET /_cluster/health, then ask AWS's support. Register a repository in an S3 bucket of your own, and create a policy that writes to it."
  - NOTICE provider_backups_only, repositories. The only backups are Amazon's own, in cs-automated, and they are lost with the domain. NEXT Register a repository in an S3 bucket of your own, and create a policy that writes to it.
  - Not checked, verify [cs-automated]. Amazon manages this storage
Amazon's snapshots have stopped beside our own:
  - "WARNING repository_leftover, freshness [cs-automated]. Repository cs-automated looks like a leftover: no policy is known to write to it, and its last backup started 3 days ago. NEXT Amazon takes these itself, and stops while the cluster is red: check GET /_cluster/health, then ask AWS's support. To accept it, give --mute repository_leftover:cs-automated."
  - Not checked, verify [cs-automated]. Amazon manages this storage
Amazon's snapshots are asked about:
  - Not checked, verify [cs-automated]. Amazon manages this storage
  - Not checked, coverage. --repo or --slm-policy leaves other backups out of view
late and unsaved indices:
  - "WARNING index_not_covered, coverage. Found in no snapshot: data stream logs. Late, last saved 9 days ago in a-2026-06-03t15:20:00: a, b. Late, last saved 7 days ago in c-2026-06-05t15:20:00: c. Late, last saved 6 days ago in d-2026-06-06t15:20:00: d. Also late: e. NEXT Check that the job that should take them still runs, and its index patterns, then take a snapshot. Where it is meant, give --mute index_not_covered:INDEX."
  - "NOTICE closed_index_not_covered, coverage. Closed and in no snapshot: shut. NEXT Nothing, if they may be lost. Otherwise open them, take a snapshot that retention will keep, and close them again."
another cluster's snapshots:
  - "CRITICAL index_not_covered, coverage. No index of this cluster is in any good snapshot. Found in no snapshot: orders. NEXT Check that the job that should take them still runs, and its index patterns, and that the repository is this cluster's own, then take a snapshot. Where it is meant, give --mute index_not_covered:INDEX."
a dead pattern:
  - 'WARNING index_not_covered, coverage. Found in no snapshot: notes. The pattern "ntoes" of policy nightly matches nothing. NEXT Correct that pattern (GET /_slm/policy/nightly?human), then take a snapshot. Where it is meant, give --mute index_not_covered:INDEX.'
a dead pattern that leaves nothing out:
  - "WARNING index_not_covered, coverage. Found in no snapshot: orders-2. NEXT Check that the job that should take them still runs, and its index patterns, then take a snapshot. Where it is meant, give --mute index_not_covered:INDEX."
an index is left out:
  - NOTICE index_left_out, coverage. The policies' patterns leave out cache. NEXT Nothing, if that is meant. Otherwise widen a policy's indices.
required indices:
  - 'CRITICAL required_index_not_covered, coverage [a-*]. What "a-*" requires is not protected. Found in no snapshot: a-open, a-shut. NEXT Check the job or policy that should take it, then take a snapshot. Open a closed index first.'
  - 'CRITICAL required_index_not_covered, coverage [b]. What "b" requires is not protected. Found in no snapshot: b. NEXT Check the job or policy that should take it, then take a snapshot.'
  - CRITICAL required_index_not_covered, coverage [gone]. Nothing in the cluster or in its newest snapshots matches the required pattern "gone". NEXT If the index was lost, restore it before retention deletes its last snapshot. If not, correct --require-index.
  - Not checked, coverage [new]. required, but newer than the snapshot that is to take it
the indices may not be listed:
  - "Not checked, coverage. GET /_resolve/index/* failed: the credentials lack the privilege view_index_metadata (for indices:admin/resolve/index)"
listing the indices fails:
  - "UNKNOWN request_failed, coverage. GET /_resolve/index/* failed with HTTP 500: exception: oops. NEXT If it lasts, send GET /_resolve/index/* yourself and read the master node's log."
  - Hindered, coverage. the indices could not be listed
no index is visible:
  - Not checked, coverage. the credentials see no index
other backups are out of view:
  - Not checked, coverage. --repo or --slm-policy leaves other backups out of view
  - Not checked, cluster-state. --repo or --slm-policy leaves other backups out of view
  - Not checked, size. it needs stored state, from --state-file
  - Not checked, credentials. only an API key can tell when it expires
mounted snapshots are lost:
  - "CRITICAL mounted_snapshot_lost, coverage [frozen]. Index partial-a is mounted from snapshot 2026.05.23-a-keep-30d-b18nhwgg6ztdnmnw7pdkli in frozen, its only copy, which cannot be read: repository_missing_exception: [frozen] missing. The same holds for partial-b, partial-c. NEXT Put the snapshot's files back, or register the repository at its old location. Until then restart no node, and reindex what is still cached."
  - "CRITICAL mounted_snapshot_lost, coverage [backups]. Index partial-d is mounted from snapshot 2026.05.23-d-keep-30d-rvtxconz6d9ozuc8s4f_sf in backups, its only copy, which cannot be read: it is no longer in the catalogue. NEXT Put the snapshot's files back, or register the repository at its old location. Until then restart no node, and reindex what is still cached."
a mounted snapshot cannot be asked about:
  - "UNKNOWN request_failed, coverage [backups]. GET /_snapshot/backups/2026.05.23-logs-keep-30d-efzwbwdiszhc6ixku77adu failed with HTTP 500: exception: oops. NEXT If it lasts, send GET /_snapshot/backups/2026.05.23-logs-keep-30d-efzwbwdiszhc6ixku77adu yourself and read the master node's log."
  - Hindered, coverage [backups]. its mounted snapshots could not be looked at
too many snapshots to go through:
  - CRITICAL snapshot_too_old, freshness [dated]. The newest good snapshot in dated, cron-2026-06-07t15:20:00, started 5 days ago; the limit is 49 h. There were too many snapshots to go through, so the rest were taken to be older by their names. NEXT Take a snapshot now (PUT /_snapshot/dated/<a new name>), then check the job that should take them. If it is not meant to run daily, give --warn-age and --crit-age.
  - "UNKNOWN search_incomplete, policies [nightly]. It cannot be told when policy nightly last succeeded: there are too many snapshots to go through in one run, and their names do not show their order. NEXT With stored state (--state-file), the next run carries on. Put the date in the names, or delete old snapshots."
  - "UNKNOWN search_incomplete, freshness [backups]. It cannot be told how old the newest good snapshot in backups is: there are too many snapshots to go through in one run, and their names do not show their order. NEXT With stored state (--state-file), the next run carries on. Put the date in the names, or delete old snapshots."
  - Hindered, policies [nightly]. its snapshots could not be read
too many snapshots of two indices:
  - "UNKNOWN search_incomplete, coverage. It cannot be told how recent the snapshots of random are: there are too many snapshots to go through in one run, and their names do not show their order. NEXT With stored state (--state-file), the next run carries on. Put the date in the names, or delete old snapshots."
  - "WARNING index_not_covered, coverage. Late, last saved 5 days ago in dated-2026-06-07t15:20:00: dated. There were too many snapshots to go through, so the rest were taken to be older by their names. NEXT Check that the job that should take them still runs, and its index patterns, then take a snapshot. Where it is meant, give --mute index_not_covered:INDEX."
  - Hindered, coverage. not every snapshot could be read
no global state and no security state:
  - WARNING api_key_expiring, credentials. The watchdog's API key expires in 3 days, at 2026-06-15 15:20 UTC. NEXT Create a new key ("es-snapshot-check role" prints the request) and store it in place of this one.
  - 'NOTICE global_state_not_covered, cluster-state. No current snapshot holds the global state, so templates, ingest pipelines and persistent settings would be lost. NEXT Set "include_global_state": true in a policy, or add one for it with "indices": "-*".'
  - 'NOTICE security_state_not_covered, cluster-state. No current snapshot holds the security feature state, so users, roles and API keys would be lost. NEXT Add "feature_states": ["security"] to a policy, or set "include_global_state": true and name no feature states.'
  - Not checked, size. it needs stored state, from --state-file
a key whose expiry is not told:
  - Not checked, cluster-state [security]. security is off, or the cluster does not say
  - Not checked, size. it needs stored state, from --state-file
  - Not checked, credentials. the cluster does not tell when the API key expires
a snapshot has shrunk:
  - "WARNING size_deviation, size [nightly]. Snapshot nightly-2026.06.12-8cmkl56mygqfhuy3yfmirv is 5.9 KiB, 40% below the 30-day mean of nightly (9.8 KiB): users vanished. NEXT If data was lost, restore it before retention deletes the older snapshots. If the change was meant, give --mute size_deviation:nightly until the mean has followed."
  - INFO policy_unscheduled, policies [nightly]. The schedule "0 0 0 1 1 ? 2099" of policy nightly will not fire within a year. NEXT Nothing, if it is meant to be run by hand.
  - Not checked, credentials. only an API key can tell when it expires
a snapshot has grown:
  - "WARNING size_deviation, size [nightly]. Snapshot nightly-2026.06.12-8cmkl56mygqfhuy3yfmirv is 62.5 KiB, 540% above the 30-day mean of nightly (9.8 KiB): orders grew. NEXT Find what wrote so much, and check the room in the storage. If the change was meant, give --mute size_deviation:nightly until the mean has followed."
  - INFO policy_unscheduled, policies [nightly]. The schedule "0 0 0 1 1 ? 2099" of policy nightly will not fire within a year. NEXT Nothing, if it is meant to be run by hand.
  - Not checked, credentials. only an API key can tell when it expires
a size history that has just begun:
  - Not checked, size [nightly]. its history needs 4 snapshots
  - Not checked, credentials. only an API key can tell when it expires
sizes may not be read:
  - "Not checked, size [nightly]. GET /_snapshot/backups/nightly-2026.06.12-slcgzyianlo68tpagymtio failed: the credentials lack the privilege monitor_snapshot (for cluster:admin/snapshot/get)"
  - Not checked, credentials. only an API key can tell when it expires
reading sizes fails:
  - "UNKNOWN request_failed, size [nightly]. GET /_snapshot/backups/nightly-2026.06.12-slcgzyianlo68tpagymtio failed with HTTP 500: exception: oops. NEXT If it lasts, send GET /_snapshot/backups/nightly-2026.06.12-slcgzyianlo68tpagymtio yourself and read the master node's log."
  - Not checked, credentials. only an API key can tell when it expires
retention is behind:
  - WARNING too_few_snapshots, retention [backups]. Repository backups holds 54 restore points, fewer than the 100 required. NEXT Raise "min_count" in the retention of its policy, or find what else deletes snapshots.
  - "WARNING retention_overdue, retention [counted]. Retention of policy counted is not keeping up: it holds 20 snapshots, and max_count is 5. NEXT Look for failed deletions in GET /_slm/stats, then run POST /_slm/_execute_retention."
  - "WARNING retention_overdue, retention [nightly]. Retention of policy nightly is not keeping up: 7 snapshots outlived the limit of 10 days, the oldest taken 19.6 days ago. NEXT Look for failed deletions in GET /_slm/stats, then run POST /_slm/_execute_retention."
  - Not checked, retention [one]. its snapshots cannot be told from others' by name
  - Not checked, retention [two]. its snapshots cannot be told from others' by name
no retention:
  - WARNING retention_missing, retention [nightly]. Policy nightly has no retention, and backups has grown to 2008 snapshots, which slows the master. NEXT Give it an age or a count at which to delete snapshots; GET /_slm/policy/nightly?human shows it.
two writers, and an archive class:
  - 'WARNING shared_location, setup [backups]. Repositories backups, twin write to the same location, which can corrupt it. NEXT Keep one. Remove the others, or register them with "readonly": true.'
  - WARNING archive_storage_class, setup [backups]. Repository backups writes to the archive storage class GLACIER, which a restore cannot read directly. NEXT Register it with a class that is read at once, such as standard, and bring its objects back.
  - WARNING archive_storage_class, setup [twin]. Repository twin writes to the archive storage class Archive, which a restore cannot read directly. NEXT Register it with a class that is read at once, such as standard, and bring its objects back.
