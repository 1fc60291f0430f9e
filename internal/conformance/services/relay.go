package services

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"sync"
	"time"

	"paysandbox/internal/conformance/outbound"
	"paysandbox/internal/conformance/services/wire"
	"paysandbox/internal/conformance/wait"
)

const (
	chunkSize   = 32 << 10
	dialTimeout = 5 * time.Second
	// A statement whose answer is to be lost may have none. Its connection is cut after this long.
	longestAnswer = time.Second
)

var errCut = errors.New("the connection was cut on purpose")

func (s *Service) serveRelay(listener net.Listener) error {
	s.onClose(func() { listener.Close() })
	s.running.Go(func() {
		for s.closing.Err() == nil {
			shop, err := listener.Accept()
			if err != nil {
				_ = wait.Pause(s.closing, 10*time.Millisecond) // it may be out of file descriptors
				continue
			}
			s.running.Go(func() { s.relay(shop) })
		}
	})
	return nil
}

// link is one of the shop's connections, and the relay's own to the upstream.
type link struct {
	*Service
	id             uint64
	shop, upstream net.Conn
	cut            context.CancelFunc

	mu     sync.Mutex
	reader wire.Reader
	// unanswered has a function to call for each statement that waits for the upstream.
	unanswered  []func()
	losesAnswer bool
}

func (s *Service) relay(shop net.Conn) {
	defer shop.Close()
	s.used.Store(true)
	dialling, cancel := context.WithTimeout(s.closing, dialTimeout)
	upstream, err := s.guard.Dial(dialling, "tcp", s.Upstream)
	cancel()
	if err != nil {
		s.setTrouble(fmt.Errorf("its upstream %s cannot be reached: %w", s.Upstream, err))
		return
	}
	ctx, cut := context.WithCancel(s.closing)
	defer cut()
	context.AfterFunc(ctx, func() {
		shop.Close()
		upstream.Close()
	})

	l := &link{Service: s, id: s.board.NewConnection(), shop: shop, upstream: upstream, cut: cut}
	var pumps sync.WaitGroup
	pumps.Go(func() { l.pump(upstream, shop, l.toShop) })
	l.pump(shop, upstream, func(data []byte) error { return l.toUpstream(ctx, data) })
	pumps.Wait()
	l.answerAll()
}

// pump passes on one direction. When that ends in order, the other may go on.
func (l *link) pump(from, to net.Conn, pass func([]byte) error) {
	chunk := make([]byte, chunkSize)
	for {
		n, err := from.Read(chunk)
		if n > 0 && pass(chunk[:n]) != nil {
			l.cut()
			return
		}
		if err == nil {
			continue
		}
		if !errors.Is(err, io.EOF) || to.(*net.TCPConn).CloseWrite() != nil {
			l.cut()
		}
		return
	}
}

// toUpstream passes on each statement's last bytes only once the board has let it go.
func (l *link) toUpstream(ctx context.Context, data []byte) error {
	l.mu.Lock()
	statements := l.reader.FromClient(data)
	protocol := l.reader.Protocol()
	l.mu.Unlock()
	if len(statements) > 0 {
		l.noteProtocol(protocol)
	}

	sent := 0
	for _, statement := range statements {
		statement.Service, statement.Connection = l.Name, l.id
		fate, answered := l.board.Announce(ctx, statement.Call)
		l.mu.Lock()
		l.unanswered = append(l.unanswered, answered)
		l.losesAnswer = l.losesAnswer || fate == outbound.CutAfter
		l.mu.Unlock()
		switch fate {
		case outbound.CutBefore:
			return errCut
		case outbound.CutAfter:
			time.AfterFunc(longestAnswer, l.cut)
			// What follows in the same write may be needed to carry the statement out.
			_, err := l.upstream.Write(data[sent:])
			return err
		}
		if _, err := l.upstream.Write(data[sent:statement.End]); err != nil {
			return err
		}
		sent = statement.End
	}
	_, err := l.upstream.Write(data[sent:])
	return err
}

func (l *link) toShop(data []byte) error {
	l.mu.Lock()
	l.reader.FromServer(data)
	losesAnswer := l.losesAnswer
	l.mu.Unlock()
	if losesAnswer {
		return errCut
	}
	l.answerAll()
	_, err := l.shop.Write(data)
	return err
}

func (l *link) answerAll() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, answered := range l.unanswered {
		answered()
	}
	l.unanswered = nil
}

func (s *Service) noteProtocol(name string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.protocols[name] = true
}
