"""Whatever goes wrong, a job is neither lost nor doubled. `service.job` asserts the second."""

import json
import signal

import pytest
from azure_service import DROP_REPLY, DROP_REQUEST, bits_of, version_2
from azure_service import workspace as open_workspace

import onequery
from onequery import InputError, OneQueryError
from onequery.azure import JobError
from onequery.backends.azure import jobs, records

SUBMIT, LOOK = ("PUT", "/jobs/"), ("GET", "/jobs/")
SIGN, UPLOAD, DOWNLOAD = ("POST", "sasUri"), ("PUT", "/account/"), ("GET", "/account/")
LISTING = ("GET", "providerStatus")
FACTOR = "factor 15 --no-shortcuts --optimize toffolis --variant windowed --yes"
FACTOR += " --backend azure:quantinuum.sim.h2-1e"


@pytest.fixture
def finish(workspace):
    return lambda job_id, **options: onequery.azure.result(job_id, workspace=workspace, **options)


def test_a_wrong_key_is_named_as_the_cause(service, submit):
    with pytest.raises(OneQueryError, match=r"HTTP 401.*Check that the key") as stop:
        submit(workspace=open_workspace(service.url, key="another-key-0a1b"))
    assert "another-key-0a1b" not in str(stop.value)
    assert (len(service.requests), service.jobs) == (1, {})


@pytest.mark.parametrize("action", [429, 503, DROP_REQUEST])
def test_an_outage_longer_than_the_sdk_retries_is_waited_out(service, submit, finish, action):
    for call, times in {LISTING: 5, SIGN: 1, UPLOAD: 1, SUBMIT: 5, DOWNLOAD: 3}.items():
        service.fail(*call, action, times)
    job_id = submit().job_id
    service.fail(*LOOK, action, times=9)
    assert finish(job_id).factors == (3, 7)
    assert service.job["id"] == job_id
    assert not any(fault.times for fault in service.faults)


@pytest.mark.parametrize(("call", "status"), [(SUBMIT, 401), (SUBMIT, 503), (SIGN, 429)])
def test_a_job_that_could_not_be_sent_is_sent_later(service, workspace, submit, call, status):
    service.fail(*call, status)
    with pytest.raises(JobError, match=f"(?s)HTTP {status}.*submit --resume") as stop:
        submit()
    assert not service.jobs
    service.faults.clear()
    with pytest.raises(InputError, match="--yes"):
        onequery.azure.submit(resume=stop.value.job_id, workspace=workspace)
    onequery.azure.submit(resume=stop.value.job_id, workspace=workspace, yes=True)
    assert (service.job["id"], service.job["inputParams"]["shots"]) == (stop.value.job_id, 8)


@pytest.mark.parametrize(("call", "status"), [(LOOK, 401), (LOOK, 503), (DOWNLOAD, 403)])
def test_losing_the_service_while_waiting_says_how_to_resume(service, submit, finish, call, status):
    job_id = submit().job_id
    service.fail(*call, status)
    with pytest.raises(JobError, match=f"onequery azure result {job_id}"):
        finish(job_id)
    service.faults.clear()
    assert finish(service.job["id"]).factors == (3, 7)


@pytest.mark.parametrize("repeat_status", [200, 409])
@pytest.mark.parametrize("times", [1, 99])
def test_a_dropped_reply_to_the_submit_makes_one_job(service, submit, repeat_status, times):
    service.repeat_status = repeat_status
    service.fail(*SUBMIT, DROP_REPLY, times)
    assert [submit().job_id] == [service.job["id"]] == records.job_ids()


def test_a_job_that_arrived_unseen_is_not_sent_again(service, workspace, submit, finish):
    service.fail(*SUBMIT, DROP_REPLY)
    service.fail(*LOOK, 503)
    with pytest.raises(JobError) as stop:
        submit()
    service.faults.clear()
    service.requests.clear()
    again = onequery.azure.submit(resume=stop.value.job_id, workspace=workspace, yes=True)
    assert "nothing was sent" in again.to_text()
    assert {method for method, _ in service.requests} == {"GET"}
    assert finish(service.job["id"]).factors == (3, 7)


def test_a_kill_between_record_and_submit(service, connected, spawn, cli):
    # The program is uploaded by then, so its blob is in the way of a second try.
    child = spawn(FACTOR, "import os; Workspace.submit_job = lambda *_: os._exit(137)")
    assert (child.wait(), len(service.blobs), service.jobs) == (137, 1, {})
    (row,) = cli("azure jobs --json")[1]["jobs"]
    assert (row["status"], row["modulus"]) == ("Unsent", "15")
    status, _, err = cli(f"azure result {row['job_id']}")
    assert (status, service.jobs) == (1, {})
    resume = err.split("Send it with: onequery ")[1]
    assert [cli(f"{resume} --yes")[0] for _ in range(2)] == [0, 0]
    assert cli(f"azure result {service.job['id']} --json")[1]["factors"] == ["3", "5"]


def test_ctrl_c_leaves_the_job_running_and_says_how_to_resume(service, spawn, finish):
    service.ending = None
    interrupt = f"""
import signal
from onequery.backends.azure import jobs
signal.signal(signal.SIGINT, signal.default_int_handler)
jobs.sleep = lambda _: signal.raise_signal({signal.SIGINT:d})"""
    child = spawn(FACTOR, interrupt)
    out, err = child.communicate()
    assert (child.returncode, out, service.job["status"]) == (130, "", "Waiting")
    assert f"onequery azure result {service.job['id']}" in err
    service.ending = {"status": "Succeeded"}
    assert finish(service.job["id"]).factors == (3, 5)


@pytest.mark.parametrize(
    ("ending", "said"),
    [
        ({"errorData": {"code": "1000", "message": "Too large"}}, "says: 1000: Too large"),
        ({"errorData": {"code": "", "message": ""}}, "gave no message"),
        ({}, "gave no message"),
        ({"status": "Cancelled"}, "gave no message"),
    ],
)
def test_a_failed_or_cancelled_job_is_shown_and_not_repeated(service, connected, cli, ending, said):
    service.ending = {"status": "Failed"} | ending
    status, _, err = cli(FACTOR)
    assert status == 1
    for part in (service.job["id"], "quantinuum.sim.h2-1e", service.ending["status"], said):
        assert part in err


def test_cancel(service, connected, submit, cli, finish):
    job_id = submit().job_id
    status, result, _ = cli(f"azure cancel {job_id} --json")
    assert (status, result["cancelled"], service.job["status"]) == (0, True, "Cancelled")
    assert cli(f"azure result {job_id}")[0] == 1
    done = finish(submit().job_id).job_id
    status, text, _ = cli(f"azure cancel {done}")
    assert (status, service.jobs[done]["status"]) == (1, "Succeeded")
    assert "before it could be cancelled" in " ".join(text.split())


def test_a_job_that_never_ends_is_left_running(service, connected, cli, monkeypatch):
    service.ending = {"status": "SomethingNew"}
    pauses = []
    monkeypatch.setattr(jobs, "sleep", pauses.append)
    monkeypatch.setattr(jobs, "monotonic", lambda: sum(pauses))
    status, _, err = cli(f"{FACTOR} --timeout 200")
    assert (status, service.job["status"]) == (1, "SomethingNew")
    assert f"onequery azure result {service.job['id']}" in err
    assert max(pauses) == jobs.LONGEST_POLL_SECONDS


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        (b"<html>Oops</html>", "not valid JSON"),
        (b'{"Results": [{"Shots": [[1, 0', "not valid JSON"),
        ([1, 2], "neither Results nor"),
        ({"Results": []}, "exactly one result"),
        ({"Results": [{"Shots": []}]}, "holds no reading"),
        ({"Histogram": ["[0, 1]"]}, "alternate"),
        ({"Results": [{"Histogram": [{"Outcome": [1] * 10, "Count": -1}]}]}, "count -1"),
        (version_2([[7] * 10]), "not a string or list of bits"),
        (version_2([bits_of(171, 9)]), "9 bits, but the circuit returns 10"),
        (version_2([bits_of(171, 9), bits_of(171, 10)]), "from 9 to 10 bits"),
        (version_2([{"Error": {"Code": 1}}] * 8), "8 shots ended in an error"),
    ],
)
def test_a_malformed_result_names_the_job_and_the_fault(service, submit, finish, output, cause):
    service.outputs = [output]
    with pytest.raises(JobError, match=cause) as stop:
        finish(submit().job_id)
    assert service.job["id"] in str(stop.value)


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: "",
        lambda text: text[:60],
        lambda text: "[]",
        lambda text: json.dumps(json.loads(text) | {"record_version": 2}),
        lambda text: json.dumps(json.loads(text) | {"shots": None}),
        lambda text: text.replace('"21"', '"x"'),
    ],
)
def test_a_damaged_record_loses_nothing(service, workspace, submit, finish, damage):
    job_id = submit().job_id
    file = records.path(job_id)
    file.write_text(damaged := damage(file.read_text()))
    listing = onequery.azure.jobs(workspace=workspace)
    assert [(row.job_id, row.modulus) for row in listing.rows] == [(job_id, 21)]
    onequery.azure.submit(resume=job_id, workspace=workspace, yes=True)
    result = finish(service.job["id"])
    assert result.factors == (3, 7)
    assert "is damaged" in result.to_dict()["notes"][0]
    assert file.read_text() == damaged


def test_the_record_stands_in_for_lost_metadata(service, submit, finish):
    job_id = submit().job_id
    del service.job["metadata"]
    assert finish(job_id).factors == (3, 7)
    records.path(job_id).unlink()
    with pytest.raises(InputError, match="recover N --counts"):
        finish(job_id)


def test_no_job_is_sent_without_a_record(service, submit):
    records.folder().write_text("a file in the folder's place")
    with pytest.raises(InputError, match=records.VARIABLE):
        submit()
    assert not service.blobs


def test_a_job_is_not_sent_again_elsewhere_or_after_its_deletion(service, workspace, submit):
    job_id = submit().job_id
    other = open_workspace(service.url, name="other")
    with pytest.raises(InputError, match=r"belongs to \S+/stand-in"):
        onequery.azure.submit(resume=job_id, workspace=other, yes=True)
    service.jobs.clear()
    with pytest.raises(InputError, match="did reach Azure"):
        onequery.azure.submit(resume=job_id, workspace=workspace, yes=True)
    assert not service.jobs


def test_a_bad_or_unknown_id(finish):
    with pytest.raises(InputError, match="must be a GUID"):
        finish("../job")
    with pytest.raises(InputError, match="has no job"):
        finish("0f8fad5b-d9cb-469f-a165-70867728950e")


def test_jobs_lists_the_records_with_no_workspace(submit):
    job_id = submit().job_id
    (row,) = onequery.azure.jobs().rows
    assert (row.job_id, row.status, row.live) == (job_id, "Waiting", False)


@pytest.mark.parametrize("times", [1, 99])
def test_a_job_that_is_not_found_while_waiting_is_not_given_up(service, workspace, times):
    service.fail(*LOOK, 404, times)
    paid = {"backend": "azure:quantinuum.sim.h2-1e", "workspace": workspace, "yes": True}
    if times == 1:
        assert onequery.sample(onequery.Circuit(21), 4, **paid).shots == 4
    else:
        with pytest.raises(JobError, match="onequery azure result"):
            onequery.sample(onequery.Circuit(21), 4, **paid)
    assert service.job


def test_one_returned_shot_stays_one_shot(service, submit, finish):
    service.outputs = [version_2([bits_of(171, 10)], listed=False)]
    assert finish(submit(shots=100).job_id).to_dict()["trials"] == 1


def test_a_failed_second_job_does_not_lose_the_first(service, workspace):
    service.outputs = [version_2([[0] * 10] * 10), "not a result"]
    result = onequery.factor(21, backend="azure:rigetti.sim.qvm", workspace=workspace)
    assert (result.ok, result.queries) == (False, 10)
    assert list(service.jobs)[1] in result.reason
