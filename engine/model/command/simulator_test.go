package command

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"testing"
	"time"
)

// TestMain lets the test binary stand in for a user's simulator.
func TestMain(m *testing.M) {
	switch args := append(os.Args[1:], "", "", "", ""); args[0] {
	case "once":
		replication, _ := strconv.Atoi(args[2])
		seed, _ := strconv.Atoi(args[3])
		simulate(args[1], replication, seed)
	case "lines":
		serve()
	case "trivial":
		for in := bufio.NewScanner(os.Stdin); in.Scan(); {
			fmt.Println(`{"x":1}`)
		}
	case "sleep":
		time.Sleep(time.Minute)
	default:
		os.Exit(m.Run())
	}
}

func serve() {
	for in := json.NewDecoder(os.Stdin); ; {
		var request struct {
			Replication, Seed int
			Seed64            int64
			Params            struct{ Mood string }
		}
		if in.Decode(&request) != nil {
			return
		}
		simulate(request.Params.Mood, request.Replication, request.Seed)
	}
}

// odd is the replication at which the simulator's mood shows.
const odd = 5

func simulate(mood string, replication, seed int) {
	answer := fmt.Sprintf(`{"x": %d, "seed": %d, "pid": %d, "note": "text"}`, replication, seed, os.Getpid())
	if replication != odd {
		mood = ""
	}
	switch mood {
	case "hang":
		time.Sleep(time.Minute)
	case "result then crash":
		fmt.Println(answer)
		fallthrough
	case "crash":
		fmt.Fprintln(os.Stderr, "out of luck")
		os.Exit(3)
	case "quit":
		fmt.Println("{'x': 1}")
		os.Exit(0)
	case "chatty":
		chatter(os.Stdout, 100)
		chatter(os.Stderr, 100)
	case "flood":
		chatter(os.Stdout, 1<<20)
	case "twice":
		answer += "\n" + answer
	case "late keys":
		answer = `{"seed": "text", "late": 1, "list": [1]}`
	case "grandchild":
		sleeper := exec.Command(os.Args[0], "sleep")
		sleeper.Stdout, sleeper.Stderr = os.Stdout, os.Stderr
		if sleeper.Start() != nil {
			os.Exit(1)
		}
		fmt.Println(answer)
		os.Exit(0)
	case "file":
		data, _ := os.ReadFile("data/answer")
		answer = string(data)
	}
	fmt.Println("working\n" + answer)
}

func chatter(w io.Writer, blocks int) {
	block := bytes.Repeat([]byte("blah\n"), 13_000)
	for range blocks {
		_, _ = w.Write(block)
	}
}
