package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"syscall"
	"time"
)

// listenerFD is where the first of a command's ExtraFiles arrives.
const listenerFD = 3

// supervise opens the port and shares it among the workers, as gunicorn does.
// It returns when one of them ends.
func supervise(ctx context.Context, c config) error {
	s, err := newShop(c)
	if err != nil {
		return err
	}
	if err := errors.Join(s.db.createTables(ctx), s.db.pool.Close()); err != nil {
		return fmt.Errorf("preparing the database: %w", err)
	}
	listener, err := listen(c.Listen)
	if err != nil {
		return err
	}
	defer listener.Close()
	socket, err := listener.(*net.TCPListener).File()
	if err != nil {
		return err
	}
	defer socket.Close()
	program, err := os.Executable()
	if err != nil {
		return err
	}
	address := "http://" + listener.Addr().String()
	workers := cmp.Or(c.Workers, s.workers)
	ended := make(chan error)
	for range workers {
		worker := exec.Command(program, append(os.Args[1:], "--worker", "--url", cmp.Or(c.URL, address))...)
		worker.Stdout, worker.Stderr = os.Stdout, os.Stderr
		worker.ExtraFiles = []*os.File{socket}
		// The pipe closes however this process ends, and the worker then ends too.
		if _, err := worker.StdinPipe(); err != nil {
			return err
		}
		if err := worker.Start(); err != nil {
			return err
		}
		go func() { ended <- worker.Wait() }()
	}
	s.log.Info("listening", "address", address, "workers", workers)
	return errors.Join(errors.New("a worker ended"), <-ended)
}

// listen waits a little for the port, which the workers of a killed shop may still hold.
func listen(address string) (net.Listener, error) {
	deadline := time.Now().Add(5 * time.Second)
	for {
		listener, err := net.Listen("tcp", address)
		if !errors.Is(err, syscall.EADDRINUSE) || time.Now().After(deadline) {
			return listener, err
		}
		time.Sleep(10 * time.Millisecond)
	}
}

// serve is a worker process. It never shuts down gracefully, since the shop
// must be correct after a kill anyway.
func serve(ctx context.Context, c config) error {
	s, err := newShop(c)
	if err != nil {
		return err
	}
	listener, err := net.FileListener(os.NewFile(listenerFD, "listener"))
	if err != nil {
		return err
	}
	for _, consume := range s.consumers {
		go consume(ctx)
	}
	server := &http.Server{Handler: s.routes(), ReadHeaderTimeout: time.Minute}
	// With a connection for each request, any worker may get the next one.
	server.SetKeepAlivesEnabled(false)
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin)
		server.Close()
	}()
	return server.Serve(listener)
}
