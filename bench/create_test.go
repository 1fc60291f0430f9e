package main

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"

	"paysandbox/internal/sandbox"
	"paysandbox/internal/test/traffic"
)

// BenchmarkCreate is the job of the comparison in one process, for profiling.
func BenchmarkCreate(b *testing.B) {
	for _, store := range []string{"memory", "disk"} {
		b.Run(store, func(b *testing.B) {
			config := sandbox.Config{Listen: "127.0.0.1:0"}
			if store == "disk" {
				config.Data = b.TempDir()
			}
			sandbox, err := sandbox.Start(config)
			if err != nil {
				b.Fatal(err)
			}
			defer sandbox.Close()
			b.ReportAllocs()
			b.SetParallelism(16)
			b.ResetTimer()
			b.RunParallel(func(pb *testing.PB) {
				if err := createWhile(pb.Next, strings.TrimPrefix(sandbox.URL(), "http://")); err != nil {
					b.Error(err)
				}
			})
		})
	}
}

// createWhile does without http.Client, which would fill the profile.
func createWhile(next func() bool, address string) error {
	conn, err := net.Dial("tcp", address)
	if err != nil {
		return err
	}
	defer conn.Close()
	request := fmt.Appendf(nil, "POST %s HTTP/1.1\r\nHost: %s\r\nAuthorization: %s\r\nContent-Type: application/json\r\nContent-Length: %d\r\n\r\n%s",
		traffic.InbankSessions, address, traffic.InbankAuthorization, len(traffic.InbankSession), traffic.InbankSession)
	for answers := bufio.NewReader(conn); next(); {
		if _, err := conn.Write(request); err != nil {
			return err
		}
		resp, err := http.ReadResponse(answers, nil)
		if err != nil {
			return err
		}
		_, _ = io.Copy(io.Discard, resp.Body)
		resp.Body.Close()
		if resp.StatusCode != http.StatusCreated || resp.Header.Get("X-Sandbox-Hint") != "" {
			return fmt.Errorf("status %d, hint %q", resp.StatusCode, resp.Header.Get("X-Sandbox-Hint"))
		}
	}
	return nil
}
