package demo

import (
	"errors"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"strings"

	"paysandbox/internal/lib/httpserver"
)

// The shop's files in a data folder.
const (
	ordersFile = "demo-shop.db"
	portFile   = "demo-shop.port"
)

// listen prefers the port that the shop had, if any port will do. The payments in a
// data folder have the shop's address in their callback and return URLs.
func listen(address, data string, logger *slog.Logger) (net.Listener, error) {
	if data == "" {
		return httpserver.Listen(address)
	}
	file := filepath.Join(data, portFile)
	saved, _ := os.ReadFile(file) // a new folder has none
	host, port, _ := net.SplitHostPort(address)
	if last := strings.TrimSpace(string(saved)); port == "0" && last != "" {
		listener, err := httpserver.Listen(net.JoinHostPort(host, last))
		if err == nil {
			return listener, nil
		}
		logger.Warn("the shop moves to another port, so earlier payments may not reach it", "error", err)
	}
	listener, err := httpserver.Listen(address)
	if err != nil {
		return nil, err
	}
	_, port, _ = net.SplitHostPort(listener.Addr().String())
	if err := os.WriteFile(file, []byte(port+"\n"), 0o600); err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	return listener, nil
}
