package woo

import "context"

// PairingProof reads what the plugin has written to show that it runs on this database, and the shop's own address.
func (s *Shop) PairingProof(ctx context.Context) (proof, home string, err error) {
	reader, err := s.Inspect(ctx)
	if err != nil {
		return "", "", err
	}
	const query = "SELECT option_value FROM {}options WHERE option_name = 'goodfaith_pairing_proof'"
	err = reader.each(ctx, query, func(cells row) { proof = cells[0].text() })
	return proof, reader.info.URL, err
}

// Unpair has the plugin delete its keys, and the one that this request is made with.
func (r *REST) Unpair(ctx context.Context) error {
	return r.call(ctx, request{path: "wc-goodfaith/v1/unpair", fields: "unpaired", body: struct{}{}}, new(any))
}
