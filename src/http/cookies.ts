import type { Context } from 'koa';

/** Every value sent under a name: a browser sends several if cookies of wider paths share it. */
export function cookiesNamed(ctx: Context, name: string): string[] {
  const pairs = ctx
    .get('Cookie')
    .split(';')
    .map((pair) => pair.trim());
  return pairs.filter((pair) => pair.startsWith(`${name}=`)).map((pair) => pair.slice(name.length + 1));
}

/** Koa's own jar refuses a Secure cookie when a proxy has ended TLS, so the header is written here. */
export function setCookie(
  ctx: Context,
  name: string,
  value: string,
  scope: { path: string; secure: boolean; seconds?: number },
): void {
  const life = scope.seconds === undefined ? '' : `; Max-Age=${scope.seconds}`;
  ctx.append(
    'Set-Cookie',
    `${name}=${value}; Path=${scope.path}${life}; HttpOnly; SameSite=Lax${scope.secure ? '; Secure' : ''}`,
  );
}
