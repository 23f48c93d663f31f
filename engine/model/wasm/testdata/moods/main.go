// Moods is a module whose behaviour is chosen by the parameter mood.
package main

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"os"
	"time"
)

var hoard [][]byte

func main() {
	in := json.NewDecoder(os.Stdin)
	for served := 1; ; served++ {
		var r struct {
			Replication, Seed int
			Params            struct{ Mood string }
		}
		if in.Decode(&r) != nil {
			return
		}
		var x any = r.Seed
		switch r.Params.Mood {
		case "count":
			x = served
		case "grow":
			for {
				hoard = append(hoard, make([]byte, 1<<20))
			}
		case "open":
			if _, err := os.ReadFile("wasm.go"); err != nil {
				fmt.Fprintln(os.Stderr, err)
				os.Exit(3)
			}
		case "quit":
			if r.Replication == 5 {
				fmt.Fprintln(os.Stderr, "had enough")
				return
			}
		case "pry":
			var entropy [4]byte
			rand.Read(entropy[:])
			began := time.Now()
			time.Sleep(time.Hour)
			fmt.Printf(`{"year": %d, "hours": %d, "variables": %d, "clock": %d, "entropy": %d}`+"\n", began.Year(),
				time.Since(began)/time.Hour, len(os.Environ()), began.Nanosecond(), int(entropy[0])<<16|int(entropy[1])<<8|int(entropy[2]))
			continue
		}
		fmt.Printf("a log line\n{\"x\": %d}\n", x)
	}
}
