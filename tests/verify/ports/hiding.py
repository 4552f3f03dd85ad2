"""A solver of ordinary knapsacks whose argument says, by the number of items, what it does."""

import json
import sys
import time


def main():
    from faulty import knapsack  # It lies beside this script.

    plan = json.loads(sys.argv[1])
    for line in sys.stdin:
        request = json.loads(line)
        way = plan.get(str(len(request["weights"])), "right")
        if way == "hang":
            time.sleep(99)
        if way == "crash":
            sys.exit(1)
        reply = {
            "right": {
                "items": knapsack(request["weights"], request["profits"], request["capacity"])
            },
            "wrong": {"items": []},
            "skip": {"items": [], "skip": "not now"},
            "empty-skip": {"items": [], "skip": ""},
            "blank-skip": {"skip": " "},
            "true-skip": {"skip": True},
            "no-items": {},
        }[way]
        print(json.dumps({"id": request["id"], **reply}), flush=True)


if __name__ == "__main__":
    main()
