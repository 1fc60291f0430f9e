package main

import (
	"testing"

	"paysandbox/internal/sandbox"
)

// BenchmarkStart is the work between main and the first request, for profiling.
func BenchmarkStart(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		sandbox, err := sandbox.Start(sandbox.Config{Listen: "127.0.0.1:0"})
		if err == nil {
			err = sandbox.Close()
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}
