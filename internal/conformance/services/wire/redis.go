package wire

import (
	"strings"

	"github.com/tidwall/redcon"

	"paysandbox/internal/conformance/outbound"
)

// redis reads commands, which are the same in RESP2 and RESP3.
type redis struct{}

func (redis) answer([]byte) {}

func (redis) next(data []byte) (int, *outbound.Call, error) {
	whole, arguments, _, rest, err := redcon.ReadNextCommand(data, nil)
	if err != nil || !whole {
		return 0, nil, err
	}
	size := len(data) - len(rest)
	if len(arguments) == 0 {
		return size, nil, nil
	}
	command := strings.ToUpper(string(arguments[0]))
	kind := redisKind(command)
	if kind == outbound.Setup {
		return size, nil, nil // its arguments may hold a password
	}
	words := []string{command}
	for _, argument := range arguments[1:] {
		words = append(words, strings.Trim(quoted(argument[:min(len(argument), maxStatement)]), "'"))
	}
	if command == "EVAL" && len(words) > 1 {
		words[1] = "<script>"
	}
	call := &outbound.Call{Kind: kind, Text: strings.Join(words, " "), Shape: strings.Join(words[:min(2, len(words))], " ")}
	if sensitive.MatchString(call.Text) {
		call.Content = call.Text
		call.Text = outbound.Names{}.Mask(call.Shape) + " …"
	}
	return size, call, nil
}

func redisKind(command string) outbound.Kind {
	switch command {
	case "AUTH", "HELLO", "ACL", "CONFIG", "MIGRATE", "CLIENT", "SELECT", "PING", "INFO", "COMMAND", "SCRIPT", "QUIT":
		return outbound.Setup
	case "MULTI":
		return outbound.Begin
	case "EXEC", "DISCARD":
		return outbound.Commit
	case "GET", "MGET", "EXISTS", "TTL", "PTTL", "TYPE", "WATCH", "UNWATCH", "SCAN", "KEYS",
		"HGET", "HMGET", "HGETALL", "HEXISTS", "LLEN", "LRANGE", "SISMEMBER", "SMEMBERS", "SCARD",
		"ZSCORE", "ZCARD", "ZRANGE", "ZRANGEBYSCORE", "XLEN", "XRANGE", "XREAD":
		return outbound.Read
	}
	return outbound.Write
}
