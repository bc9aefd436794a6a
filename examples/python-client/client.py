"""Debugs the firmware in this folder through CoSim's gRPC interface, with nothing but the code generated from protos/.

    stubs=$(mktemp -d)
    /usr/bin/python3 -m grpc_tools.protoc -I ../../protos --python_out=$stubs --grpc_python_out=$stubs ../../protos/cosim/v1/*.proto
    nasm -f bin firmware.asm -o firmware.bin
    cosim serve board.toml --listen 127.0.0.1:5005 &
    PYTHONPATH=$stubs /usr/bin/python3 client.py 127.0.0.1:5005

For an https:// address, COSIM_TOKEN has the token and COSIM_CA may name the certificate to trust.
"""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Iterator

import grpc
from cosim.v1 import board_pb2 as board
from cosim.v1 import control_pb2 as control
from cosim.v1 import control_pb2_grpc, observer_pb2_grpc
from cosim.v1 import observer_pb2 as observer

TOTAL = 0x200
WRITES_OF_TOTAL = board.CycleFilter(kinds=[board.Cycle.KIND_WRITE], addresses=board.AddressRange(first=TOTAL, last=TOTAL))
PATIENCE_SECONDS = 60


def connect(address: str) -> grpc.Channel:
    """Takes an address as the server prints it."""
    options = [("grpc.enable_http_proxy", 0)]
    if not address.startswith("https://"):
        return grpc.insecure_channel(address, options)
    authority = os.environ.get("COSIM_CA")
    credentials = grpc.ssl_channel_credentials(Path(authority).read_bytes() if authority else None)
    if token := os.environ.get("COSIM_TOKEN"):
        credentials = grpc.composite_channel_credentials(credentials, grpc.access_token_call_credentials(token))
    return grpc.secure_channel(address.removeprefix("https://"), credentials, options)


def observe(channel: grpc.Channel) -> Iterator[observer.Event]:
    """Attaches an observer that misses nothing, and returns once the server has confirmed that."""
    request = observer.ObserveRequest(when_behind=observer.ObserveRequest.WHEN_BEHIND_WAIT, cycles=[WRITES_OF_TOTAL])
    events = (event for batch in observer_pb2_grpc.ObserverStub(channel).Observe(request) for event in batch.events)
    next(events)
    return events


def history(events: Iterator[observer.Event]) -> list[str]:
    """Reads to the end of the run. The run waits for this, so it needs a thread of its own."""
    return [str(event.cycle.data) if event.HasField("cycle") else event.WhichOneof("event") for event in events]


def run_to_halt(machine: control_pb2_grpc.ControlStub) -> None:
    status = machine.Run(control.RunRequest())
    total = int.from_bytes(machine.ReadMemory(control.ReadMemoryRequest(address=TOTAL, length=2)).data, "little")
    print(f"{control.RunStatus.Stop.Name(status.stop)} with a total of {total}")


def debug(machine: control_pb2_grpc.ControlStub) -> None:
    status = machine.Run(control.RunRequest(breakpoints=control.Breakpoints(accesses=[WRITES_OF_TOTAL])))
    print(f"the CPU wrote {status.cycle.data} to '{status.cycle.device}'")

    status = machine.Step(control.StepRequest(unit=control.StepRequest.UNIT_INSTRUCTION))
    registers = machine.ReadRegisters(control.ReadRegistersRequest()).values
    print(f"the next instruction is at {status.instruction.address:05X}, and CW is {registers['CW']}")

    snapshot = [control.RestoreSnapshotRequest(data=piece.data) for piece in machine.SaveSnapshot(control.SaveSnapshotRequest())]
    run_to_halt(machine)

    print("once more from the snapshot, with CW = 3")
    machine.RestoreSnapshot(iter(snapshot))
    machine.WriteRegisters(control.WriteRegistersRequest(values={"CW": 3}))
    run_to_halt(machine)

    machine.DrivePins(control.DrivePinsRequest(pins=[board.PinLevels(name="cpu.NMI", value=1)]))
    print(f"after an NMI, {machine.Run(control.RunRequest()).ending.reason}")


def main(address: str) -> None:
    with ThreadPoolExecutor() as threads, connect(address) as channel:
        machine = control_pb2_grpc.ControlStub(channel)
        description = machine.Describe(control.DescribeRequest(), wait_for_ready=True, timeout=PATIENCE_SECONDS)
        print(f"a {description.cpu.type} with {', '.join(device.name for device in description.devices)}")
        seen = threads.submit(history, observe(channel))
        debug(machine)
        machine.End(control.EndRequest())
        print(f"the observer saw: {' '.join(seen.result())}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: client.py ADDRESS")
    try:
        main(sys.argv[1])
    except grpc.RpcError as error:
        sys.exit(f"{error.code().name}: {error.details()}")
