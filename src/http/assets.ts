import { extname } from 'node:path';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import type { Context } from 'koa';

const COMPRESSORS = { br: brotliCompressSync, gzip: gzipSync };

/** A file that is served from memory. It is compressed when that is first asked for. */
export interface Asset {
  readonly name: string;
  readonly identity: Buffer;
  br?: Buffer;
  gzip?: Buffer;
}

/** `isCurrent` says that the address names this very content, so that browsers may keep it for good. */
export function sendAsset(ctx: Context, asset: Asset | undefined, isCurrent: boolean): void {
  if (!asset) {
    ctx.status = 404;
    return;
  }
  ctx.type = extname(asset.name);
  ctx.set('Cache-Control', isCurrent ? 'public, max-age=31536000, immutable' : 'no-cache');
  ctx.set('X-Content-Type-Options', 'nosniff');
  ctx.vary('Accept-Encoding');
  const encoding =
    /\.(css|js|svg)$/.test(asset.name) && (['br', 'gzip'] as const).find((kind) => ctx.acceptsEncodings(kind));
  if (encoding) {
    asset[encoding] ??= COMPRESSORS[encoding](asset.identity);
    ctx.set('Content-Encoding', encoding);
  }
  ctx.body = asset[encoding || 'identity'];
}
