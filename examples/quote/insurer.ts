// Stands in for the services that an insurer already has.

const STREETS: Record<string, string> = { EX11EX: 'High Street, Exampleton', EX22EX: 'Mill Lane, Sampleford' };

/** Any other postcode fails as a service that is down would, which shows the look-up's fallback. */
export async function findAddresses(postcode: string): Promise<string[]> {
  const street = STREETS[postcode.toUpperCase().replaceAll(' ', '')];
  if (!street) throw new Error('The address service did not answer.');
  return [1, 2, 3].map((number) => `${number} ${street}`);
}

export async function findPrices(worth: number, drivers: readonly { licence: string; claims: number }[]) {
  const risks = drivers.map(({ licence, claims }) => (licence === 'Provisional' ? 200 : 80) + claims * 60);
  const basic = 150 + risks.reduce((sum, risk) => sum + risk);
  return { Basic: basic, Full: basic + Math.round(worth * 0.02) };
}
