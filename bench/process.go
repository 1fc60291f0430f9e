package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"paysandbox/internal/test/traffic"
)

// process is a contender that has answered its first 201.
type process struct {
	contender
	url     string
	startMs float64 // from spawn to that answer

	cmd    *exec.Cmd
	folder string
	exited chan struct{}
}

func (c contender) start(ctx context.Context) (*process, error) {
	port, err := freePort()
	if err != nil {
		return nil, err
	}
	// Not in the temporary folder, which may be in memory.
	folder, err := os.MkdirTemp(toolsDir, "data-")
	if err != nil {
		return nil, err
	}
	argv := c.command(port, folder)
	p := &process{contender: c, url: "http://127.0.0.1:" + port, folder: folder, exited: make(chan struct{})}
	p.cmd = exec.Command(argv[0], argv[1:]...)
	p.cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "SANDBOX_") })
	var complaints bytes.Buffer
	p.cmd.Stderr = &complaints
	began := time.Now()
	if err := p.cmd.Start(); err != nil {
		return nil, errors.Join(err, os.RemoveAll(folder))
	}
	go func() {
		_ = p.cmd.Wait() // it ends by being killed
		close(p.exited)
	}()
	if err := p.awaitFirstCreate(ctx); err != nil {
		p.stop()
		return nil, fmt.Errorf("%s: %w\n%s", c.name, err, &complaints)
	}
	p.startMs = time.Since(began).Seconds() * 1000
	return p, nil
}

func (p *process) awaitFirstCreate(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, 3*time.Minute)
	defer cancel()
	shop := traffic.NewShop(p.url, p.url+"/unused")
	for {
		_, err := shop.CreateInbank(ctx, "first")
		if _, refused := errors.AsType[traffic.Refused](err); err == nil || refused || ctx.Err() != nil {
			return err
		}
		select {
		case <-p.exited:
			return errors.New("it exited")
		case <-time.After(time.Millisecond):
		}
	}
}

func (p *process) stop() {
	_ = p.cmd.Process.Kill() // it may have exited
	<-p.exited
	if err := os.RemoveAll(p.folder); err != nil {
		progress("%v", err)
	}
}

// Lines of /proc/PID/status.
const (
	residentNow  = "VmRSS:"
	residentPeak = "VmHWM:"
)

func (p *process) mebibytes(line string) (float64, error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid))
	if err != nil {
		return 0, err
	}
	_, rest, _ := strings.Cut(string(status), line)
	var kibibytes float64
	_, err = fmt.Sscan(rest, &kibibytes)
	return kibibytes / 1024, err
}

// cpuSeconds is the processor time that it has used, in all its threads.
func (p *process) cpuSeconds() (float64, error) {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", p.cmd.Process.Pid))
	if err != nil {
		return 0, err
	}
	const userTime, ticksPerSecond = 11, 100 // counted from the field after the name
	fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
	var user, system float64
	_, err = fmt.Sscan(fields[userTime]+" "+fields[userTime+1], &user, &system)
	return (user + system) / ticksPerSecond, err
}

func freePort() (string, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	return strconv.Itoa(listener.Addr().(*net.TCPAddr).Port), listener.Close()
}
