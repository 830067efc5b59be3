"""Finding the workspace, and keeping its secrets. No test here connects beyond loopback."""

import logging
import traceback

import pytest
from azure_service import KEY, SIGNATURE, SUBSCRIPTION

import onequery
from onequery import InputError, OneQueryError
from onequery.backends.azure import connection, records

RESOURCE_ID = (
    f"/subscriptions/{SUBSCRIPTION}/resourceGroups/group/providers/Microsoft.Quantum"
    "/Workspaces/stand-in"
)
JOB = "0f8fad5b-d9cb-469f-a165-70867728950e"


def text_for(endpoint):
    return (
        f"SubscriptionId={SUBSCRIPTION};ResourceGroupName=group;WorkspaceName=stand-in;"
        f"ApiKey={KEY};QuantumEndpoint={endpoint};"
    )


@pytest.mark.parametrize(
    "line",
    [
        "factor 77 --backend azure:quantinuum.sim.h2-1sc",
        "sample 77 --backend azure:ionq.simulator",
        "azure submit 77 --target rigetti.sim.qvm",
        "azure targets",
        "azure jobs",
        f"azure result {JOB}",
        f"azure cancel {JOB}",
    ],
)
def test_with_no_workspace_it_says_how_and_opens_no_login(cli, line):
    status, _, err = cli(line)
    assert status == 2
    assert connection.VARIABLE in err
    assert "--resource-id" in err


@pytest.mark.parametrize(
    "endpoint",
    [
        "https://eastus-quantum-azure.com/",
        "https://eastus.quantum-azure.com/",
        "https://eastus.quantum.azure.com.example/",
        "https://eastus.quantum.azure.com@host.example/",
        "https://host.example/eastus.quantum.azure.com/",
        "https://eastus.quantum.azure.com:8443/",
        "http://eastus.quantum.azure.com/",
    ],
)
def test_a_look_alike_host_is_refused_as_text(endpoint):
    with pytest.raises(InputError, match="the key is sent only to") as stop:
        connection.connection_fields(text_for(endpoint))
    assert KEY not in str(stop.value)


def test_a_connection_string_as_people_paste_it(monkeypatch):
    # Building a Workspace from a connection string makes no request.
    pasted = ' "' + text_for("https://eastus-v2.quantum.azure.com").rstrip(";") + '"\n'
    monkeypatch.setenv(connection.VARIABLE, pasted)
    assert connection.connect().resource_id == RESOURCE_ID
    assert connection.connect(resource_id=RESOURCE_ID).resource_id == RESOURCE_ID
    with pytest.raises(InputError, match="is set for another"):
        connection.connect(resource_id=RESOURCE_ID.replace("stand-in", "other"))


def test_a_resource_id_goes_to_the_sdk(monkeypatch, workspace):
    monkeypatch.setattr(
        "azure.quantum.Workspace", lambda resource_id: {RESOURCE_ID: workspace}[resource_id]
    )
    assert onequery.azure.targets(resource_id=f" {RESOURCE_ID}/").workspace == "stand-in"


@pytest.mark.parametrize(
    ("variable", "options", "message"),
    [
        (f"ApiKey={KEY}", {}, "has no SubscriptionId"),
        (text_for("https://nowhere.quantum.azure.com/"), {}, "was refused"),
        ("", {"resource_id": text_for("x")}, "must look like"),
        ("", {"workspace": text_for("x")}, "workspace is a str"),
    ],
)
def test_a_faulty_connection_does_not_echo_the_key(monkeypatch, variable, options, message):
    monkeypatch.setenv(connection.VARIABLE, variable)
    with pytest.raises(InputError, match=message) as stop:
        connection.connect(**options)
    assert KEY not in "".join(traceback.format_exception(stop.value))


def test_no_secret_reaches_a_record_a_log_a_result_or_an_error(service, workspace, submit, caplog):
    caplog.set_level(logging.DEBUG)
    sent = submit()
    results = [sent, onequery.azure.result(sent, workspace=workspace)]
    results.append(onequery.azure.jobs(workspace=workspace))
    seen = [text for r in results for text in (repr(r), r.to_json(), repr(vars(r)))]

    message = f"Cannot read {service.url}/account/x?sv=1&sig={SIGNATURE} with {KEY}"
    service.ending = {"status": "Failed", "errorData": {"code": "1", "message": message}}
    with pytest.raises(OneQueryError, match="Cannot read") as failed:
        onequery.azure.result(submit(), workspace=workspace)
    service.fail("PUT", "/account/", 403)
    with pytest.raises(OneQueryError, match="HTTP 403") as refused:
        submit()
    seen += ["".join(traceback.format_exception(stop.value)) for stop in (failed, refused)]
    seen += [records.path(job_id).read_text() for job_id in records.job_ids()]

    assert "?<hidden>" in caplog.text
    for text in (*seen, caplog.text):
        assert KEY not in text
        assert SIGNATURE not in text
