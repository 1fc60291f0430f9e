package wire

import (
	"bytes"
	"encoding/binary"
	"fmt"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgproto3"

	"paysandbox/internal/conformance/outbound"
)

// postgres reads the simple and the extended query protocol.
type postgres struct {
	dialect
	started  bool
	prepared map[string]string
	portals  map[string]*outbound.Call
}

func newPostgres() *postgres {
	return &postgres{
		dialect:  dialect{tokens: postgresTokens, quotes: "'E$"},
		prepared: map[string]string{}, portals: map[string]*outbound.Call{},
	}
}

func (*postgres) answer([]byte) {}

func (p *postgres) next(data []byte) (int, *outbound.Call, error) {
	if !p.started {
		size, err := p.startUp(data)
		return size, nil, err
	}
	const header = 5 // the type, and a length that counts itself
	if len(data) < header {
		return 0, nil, nil
	}
	size := 1 + int(binary.BigEndian.Uint32(data[1:]))
	if size < header {
		return 0, nil, errUnreadable
	}
	if len(data) < size {
		return 0, nil, nil
	}
	call, err := p.message(data[0], data[header:size])
	return size, call, err
}

// startUp reads a request for encryption, or the message that opens the session.
func (p *postgres) startUp(data []byte) (int, error) {
	const header, version3, request = 8, 3, 1234
	if isTLS(data) {
		return 0, errEncrypted
	}
	if len(data) < header {
		return 0, nil
	}
	size, major := int(binary.BigEndian.Uint32(data)), binary.BigEndian.Uint16(data[4:])
	if size < header || major != version3 && major != request {
		return 0, errUnreadable
	}
	if len(data) < size {
		return 0, nil
	}
	p.started = major == version3
	return size, nil
}

// message reads only what makes up a statement, and so never a password.
func (p *postgres) message(kind byte, body []byte) (*outbound.Call, error) {
	switch kind {
	case 'Q':
		var query pgproto3.Query
		err := query.Decode(body)
		return p.sqlCall(query.String, nil), err
	case 'P':
		var parse pgproto3.Parse
		err := parse.Decode(body)
		remember(p.prepared, parse.Name, parse.Query)
		return nil, err
	case 'B':
		var bind pgproto3.Bind
		if err := bind.Decode(body); err != nil {
			return nil, err
		}
		sql, known := p.prepared[bind.PreparedStatement]
		if !known {
			sql = "EXECUTE " + bind.PreparedStatement
		}
		remember(p.portals, bind.DestinationPortal, p.sqlCall(sql, boundValues(bind)))
	case 'E':
		var execute pgproto3.Execute
		err := execute.Decode(body)
		return p.portals[execute.Portal], err
	}
	return nil, nil
}

func boundValues(bind pgproto3.Bind) []string {
	var values []string
	for i, data := range bind.Parameters {
		formats := bind.ParameterFormatCodes
		isBinary := len(formats) > 0 && formats[min(i, len(formats)-1)] == pgproto3.BinaryFormat
		switch {
		case data == nil:
			values = append(values, "NULL")
		case isBinary:
			values = append(values, binaryValue(data))
		default:
			values = append(values, quoted(data))
		}
	}
	return values
}

// binaryValue goes by a value's size, since its type is often known only to the server.
func binaryValue(data []byte) string {
	switch {
	case len(data) > 2 && isText(data):
		return quoted(data)
	case len(data) == 1 && data[0] <= 1:
		return fmt.Sprint(data[0] == 1)
	case len(data) == 2:
		return fmt.Sprint(int16(binary.BigEndian.Uint16(data)))
	case len(data) == 4:
		return fmt.Sprint(int32(binary.BigEndian.Uint32(data)))
	case len(data) == 8:
		return fmt.Sprint(int64(binary.BigEndian.Uint64(data)))
	case len(data) == 16:
		return "'" + uuid.UUID(data).String() + "'"
	}
	return quoted(bytes.TrimPrefix(data, []byte{1})) // jsonb starts with its version
}
