// Offers the test gateway on the block checkout. The cookie test_outcome says what it does.

window.wc?.wcBlocksRegistry.registerPaymentMethod({
  name: 'goodfaith_test',
  label: 'Test card',
  ariaLabel: 'Test card',
  content: window.wp?.element?.createElement('p', null, 'Takes no money.'),
  edit: window.wp?.element?.createElement('p', null, 'Takes no money.'),
  canMakePayment: () => true,
  supports: { features: ['products'] },
});
