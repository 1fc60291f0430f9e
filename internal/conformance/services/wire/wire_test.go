package wire

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/jackc/pgx/v5/pgproto3"

	"paysandbox/internal/conformance/outbound"
)

func postgresSession(messages ...pgproto3.FrontendMessage) []byte {
	data, _ := (&pgproto3.StartupMessage{ProtocolVersion: pgproto3.ProtocolVersion30}).Encode(nil)
	for _, m := range messages {
		data, _ = m.Encode(data)
	}
	return data
}

func packet(sequence byte, body string) string {
	return string([]byte{byte(len(body)), 0, 0, sequence}) + body
}

// greeting is that of a server with every capability.
func greeting() []byte {
	return []byte(packet(0, "\x0a8.4\x00iiiiccccccccf\xff\xffcss\xff\xff"))
}

type session struct {
	greeting, client []byte
	protocol         string
	want             []string
}

func sessions() map[string]session {
	return map[string]session{
		"PostgreSQL": {nil, postgresSession(
			&pgproto3.PasswordMessage{Password: "hunter2"},
			&pgproto3.Query{String: "/* trace 1 */ SELECT 'it''s $1'\n FROM t"},
			&pgproto3.Parse{Name: "s", Query: "UPDATE t SET a = $2 WHERE id = $1"},
			&pgproto3.Bind{PreparedStatement: "s", ParameterFormatCodes: []int16{1, 0}, Parameters: [][]byte{{0, 0, 0, 17}, []byte("x")}},
			&pgproto3.Execute{},
			&pgproto3.Query{String: "ALTER USER shop PASSWORD 'hunter2'"},
		), PostgreSQL, []string{"SELECT 'it''s $1' FROM t", "UPDATE t SET a = 'x' WHERE id = 17", "ALTER USER shop PASSWORD ?"}},
		"MySQL with query attributes": {
			greeting(), []byte(packet(1, "\x00\x02\x00\x08") + packet(3, "hunter2") + packet(0, "\x03\x00\x01COMMIT")),
			MySQL, []string{"COMMIT"},
		},
		"Redis": {
			nil, []byte("*2\r\n$4\r\nauth\r\n$7\r\nhunter2\r\n*3\r\n$3\r\nset\r\n$1\r\nk\r\n$1\r\nv\r\n"),
			Redis, []string{"SET k v"},
		},
		"MySQL with TLS": {greeting(), []byte(packet(1, "\x00\x0a\x00\x00")), Encrypted, nil},
		"another":        {nil, []byte("get key\r\n"), Unknown, []string{"a message that cannot be read"}},
	}
}

func TestStatementsAreReadHoweverTheBytesAreSplit(t *testing.T) {
	t.Parallel()
	for name, s := range sessions() {
		for _, size := range []int{1, 7, len(s.client)} {
			var r Reader
			if s.greeting != nil {
				r.FromServer(s.greeting)
			}
			var got []string
			for chunk := range slices.Chunk(s.client, size) {
				for _, statement := range r.FromClient(chunk) {
					got = append(got, statement.Text)
				}
			}
			if diff := cmp.Diff(s.want, got); diff != "" || r.Protocol() != s.protocol {
				t.Errorf("%s in pieces of %d: read as %s\n%s", name, size, r.Protocol(), diff)
			}
		}
	}
}

func TestKindsOfStatement(t *testing.T) {
	t.Parallel()
	for sql, want := range map[string]outbound.Kind{
		"select * from t where note = 'update'": outbound.Read,
		"SELECT * FROM t FOR UPDATE":            outbound.Write,
		"SELECT pg_advisory_xact_lock(1)":       outbound.Write,
		"WITH x AS (DELETE FROM t) SELECT 1":    outbound.Write,
		"BEGIN; UPDATE t SET a = 1; COMMIT":     outbound.Write,
		"START TRANSACTION":                     outbound.Begin,
		"rollback":                              outbound.Commit,
		"ROLLBACK TO SAVEPOINT a":               outbound.Setup,
		"-- ping":                               outbound.Setup,
	} {
		if got := newPostgres().sqlCall(sql, nil).Kind; got != want {
			t.Errorf("%s: got %v, want %v", sql, got, want)
		}
	}
}

// The relay slices the bytes by each End, so one that is out of place would change them.
func FuzzReader(f *testing.F) {
	for _, s := range sessions() {
		f.Add(s.greeting, s.client, 5)
	}
	f.Fuzz(func(t *testing.T, greeting, client []byte, size int) {
		var r Reader
		if len(greeting) > 0 {
			r.FromServer(greeting)
		}
		for chunk := range slices.Chunk(client, max(size, 1)) {
			last := 0
			for _, statement := range r.FromClient(chunk) {
				if statement.End <= last || statement.End > len(chunk) {
					t.Fatalf("a statement ends at %d of %d, after %d", statement.End, len(chunk), last)
				}
				last = statement.End
			}
			r.FromServer(chunk)
		}
	})
}
