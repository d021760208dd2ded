"""Launches `app.by` through a debug adapter, and prints where each breakpoint stops it.

Arguments: more fields of the launch request as JSON, then the adapter's command.
"""

import itertools
import json
import os
import signal
import subprocess
import sys

signal.alarm(240)
adapter = subprocess.Popen(sys.argv[2:], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
numbers = itertools.count(1)
unread = []


def send(command, **arguments):
    message = {"seq": next(numbers), "type": "request", "command": command, "arguments": arguments}
    body = json.dumps(message).encode()
    adapter.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
    adapter.stdin.flush()


def wait_for(*names):
    while True:
        for message in unread:
            assert message.get("success", True), message
            if message.get("event", message.get("command")) in names:
                unread.remove(message)
                return message
        size = int(adapter.stdout.readline().split()[1])
        adapter.stdout.readline()
        unread.append(json.loads(adapter.stdout.read(size)))


def ask(command, **arguments):
    send(command, **arguments)
    return wait_for(command).get("body")


ask("initialize", adapterID="debugpy", pathFormat="path", linesStartAt1=True, columnsStartAt1=True)
send("launch", program=os.path.abspath("app.by"), console="internalConsole", **json.loads(sys.argv[1]))
wait_for("initialized")
for file, line in ("app.by", 3), ("lib.by", 2):
    ask("setBreakpoints", source={"path": os.path.abspath(file)}, breakpoints=[{"line": line}])
ask("configurationDone")
while (event := wait_for("stopped", "exited"))["event"] == "stopped":
    thread = event["body"]["threadId"]
    frames = ask("stackTrace", threadId=thread)["stackFrames"]
    value = ask("evaluate", expression="n", frameId=frames[0]["id"])["result"]
    print(*(f"{os.path.basename(it['source']['path'])}:{it['line']}" for it in frames), "n =", value)
    ask("continue", threadId=thread)
print("status", event["body"]["exitCode"])
send("disconnect")
adapter.stdin.close()
adapter.wait()
