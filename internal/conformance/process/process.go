// Package process runs the shop: it starts, kills and stops it, and reads its logs.
package process

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync/atomic"
	"time"

	"paysandbox/internal/conformance/wait"
)

const (
	startTimeout = time.Minute
	killTimeout  = 15 * time.Second
	// stopGrace is how long the shop gets to stop by itself.
	stopGrace     = 3 * time.Second
	probeInterval = 20 * time.Millisecond
)

// Config says how to run a shop. With no Command, somebody else runs it.
type Config struct {
	Command []string
	// Env has NAME=value for each variable that is added to the harness's own.
	Env []string
	Dir string
	// Ready is a path or a URL that answers 2xx once the shop is ready.
	Ready string
	// Kill is a command that ends the shop at once, where a signal to Command would not.
	Kill []string
	// Logs are patterns of the shop's log files.
	Logs []string
}

// Shop is a shop's process and its logs. One goroutine at a time may start, kill or close it.
type Shop struct {
	Logs
	config Config
	// probe gives nil if the shop is ready.
	probe func(context.Context) error
	// died is told if the shop ends by itself.
	died    func(error)
	current *run // nil while the shop is down
}

// run is one life of the shop.
type run struct {
	group *group
	ended chan struct{}
	// ready is set from when the shop answers until the harness ends it.
	ready atomic.Bool
	state *os.ProcessState // may be read once ended is closed
}

// New notes where the logs end now. It starts nothing.
func New(config Config, probe func(context.Context) error, died func(error)) (*Shop, error) {
	s := &Shop{config: config, probe: probe, died: died}
	return s, s.open(config)
}

// Managed reports whether the harness runs the shop.
func (s *Shop) Managed() bool { return len(s.config.Command) > 0 }

// Start starts the shop, unless it is running, and waits until it is ready.
func (s *Shop) Start(ctx context.Context) error {
	if s.current != nil || !s.Managed() {
		return nil
	}
	if s.probe(ctx) == nil {
		return errors.New("something already answers at the shop's URL; stop it, or take shop.command out and leave the shop to you")
	}
	cmd := s.command(context.Background(), s.config.Command)
	group, err := startGroup(cmd)
	if err != nil {
		return fmt.Errorf("shop.command: %w", err)
	}
	r := &run{group: group, ended: make(chan struct{})}
	s.current = r
	go func() {
		_ = cmd.Wait() // the state says how it ended
		r.state = cmd.ProcessState
		close(r.ended)
		if r.ready.Load() {
			s.died(fmt.Errorf("the shop ended by itself during the run (%s)%s", r.state, s.lastLines()))
		}
	}()
	if err := s.awaitReady(ctx, r); err != nil {
		s.end()
		return err
	}
	return nil
}

func (s *Shop) command(ctx context.Context, arguments []string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, arguments[0], arguments[1:]...)
	cmd.Dir = s.config.Dir
	cmd.Env = append(cmd.Environ(), s.config.Env...)
	cmd.Stdout, cmd.Stderr = s.output, s.output
	return cmd
}

func (s *Shop) awaitReady(ctx context.Context, r *run) error {
	deadline := time.Now().Add(startTimeout)
	for {
		err := s.probe(ctx)
		r.ready.Store(err == nil)
		switch {
		case r.hasEnded(0) && r.state.Success():
			return fmt.Errorf("shop.command ended before the shop was ready; it must stay in the foreground%s", s.lastLines())
		case r.hasEnded(0):
			return fmt.Errorf("the shop did not start (%s)%s", r.state, s.lastLines())
		case err == nil:
			return nil
		case time.Now().After(deadline):
			return fmt.Errorf("the shop was not ready after %s: %w%s", startTimeout, err, s.lastLines())
		}
		if err := wait.Pause(ctx, probeInterval); err != nil {
			return err
		}
	}
}

func (r *run) hasEnded(within time.Duration) bool {
	select {
	case <-r.ended:
		return true
	default:
	}
	select {
	case <-r.ended:
		return true
	case <-time.After(within):
		return false
	}
}

// Kill ends the shop without warning, and makes sure that it no longer answers.
func (s *Shop) Kill(ctx context.Context) error {
	if s.current == nil {
		return errors.New("the shop is not running")
	}
	s.current.ready.Store(false)
	err := s.runKillCommand(ctx)
	s.end()
	if err != nil {
		return err
	}
	down, err := wait.Briefly(ctx, stopGrace, func() (bool, error) { return s.probe(ctx) != nil, nil })
	if err == nil && !down {
		return errors.New("the shop still answers after it was killed; if it runs outside the command's process group, " +
			"as in a container, give shop.kill a command that ends it")
	}
	return err
}

func (s *Shop) runKillCommand(ctx context.Context) error {
	if len(s.config.Kill) == 0 {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, killTimeout)
	defer cancel()
	if err := s.command(ctx, s.config.Kill).Run(); err != nil {
		return fmt.Errorf("shop.kill (%s): %w%s", strings.Join(s.config.Kill, " "), err, s.lastLines())
	}
	// A command such as docker run still has to clear up.
	s.current.hasEnded(stopGrace)
	return nil
}

// end kills what is left of the process group.
func (s *Shop) end() {
	r := s.current
	r.ready.Store(false)
	r.group.kill()
	<-r.ended
	s.current = nil
}

// Close stops the shop, by force if need be, and removes its output.
func (s *Shop) Close() {
	if r := s.current; r != nil {
		r.ready.Store(false)
		r.group.terminate()
		if !r.hasEnded(stopGrace) {
			_ = s.runKillCommand(context.Background()) // the group is killed in any case
		}
		s.end()
	}
	s.close()
}
