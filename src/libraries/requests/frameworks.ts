import { oneOf } from "../../source/patterns.ts";
import type { Framework } from "../../typescript/provenance/conventions.ts";

const REQUEST = /^_?(req|request)$/;
const ROUTE = /^(get|post|put|patch|delete|del|all|route|use|openapi)$/;
const HTTP_METHOD = /^(GET|POST|PUT|PATCH|DELETE)$/;
const PARSED = ["params", "query", "body"];
/** The parts of the web's own `Request`, with the URL that Next.js adds to it. */
const FETCH = ["json()", "formData()", "url.searchParams", "nextUrl.searchParams"];

function inside(holder: string, parts: readonly string[]): string[] {
  return parts.map((part) => `${holder}.${part}`);
}

/** Each counts in every file, since a handler's file seldom imports its framework. */
export const FRAMEWORKS: readonly Framework[] = [
  {
    name: "Express",
    docs: "https://expressjs.com/en/api.html#req",
    parameters: [{ index: 0, givenTo: ROUTE, parts: PARSED }],
    responds: /^(res|response)(\.\w+)*\.(json|send|end|render|redirect)$/,
  },
  {
    name: "Fastify",
    docs: "https://fastify.dev/docs/latest/Reference/Request/",
    parameters: [{ index: 0, givenTo: ROUTE, parts: PARSED }],
    responds: /^reply(\.\w+)*\.send$/,
  },
  {
    name: "Koa",
    docs: "https://koajs.com/#context",
    parameters: [{ index: 0, givenTo: ROUTE, parts: ["params", "query", ...inside("request", PARSED)] }],
    responds: /^ctx\.(throw|redirect|render)$/,
  },
  {
    name: "Hono",
    docs: "https://hono.dev/docs/api/request",
    parameters: [
      {
        index: 0,
        givenTo: ROUTE,
        parts: inside("req", [
          ...["param()", "query()", "queries()", "json()", "parseBody()", "formData()"],
          ...inside("valid()", ["param", "query", "json", "form"]),
        ]),
      },
    ],
    responds: /^(c|ctx|context)\.(json|text|html|body)$/,
    checksNothing: /^(zValidator|validator)$/,
  },
  {
    name: "Next.js",
    docs: "https://nextjs.org/docs/app/api-reference/file-conventions/route",
    parameters: [
      { index: 0, name: REQUEST, exportedAs: /^default$/, parts: ["query", "body", ...FETCH] },
      { index: 1, exportedAs: HTTP_METHOD, parts: ["params"] },
      // A wrapper often gives its handler all of these in one object.
      { index: 0, exportedAs: HTTP_METHOD, parts: [...FETCH, "params", "searchParams", ...inside("req", FETCH)] },
      { name: /^form(Data)?$/, directive: "use server", parts: [""] },
    ],
    responds: /^(Next)?Response(\.json|\.redirect)?$|^(redirect|revalidatePath|revalidateTag)$/,
  },
  {
    name: "next-safe-action",
    docs: "https://next-safe-action.dev/docs/define-actions/instance-methods",
    parameters: [{ index: 0, givenTo: /^(action|stateAction)$/, parts: ["parsedInput"] }],
    unparsed: /clientInput/,
  },
  {
    name: "tRPC",
    docs: "https://trpc.io/docs/server/procedures",
    parameters: [{ index: 0, givenTo: /^(query|mutation|subscription)$/, parts: ["input"] }],
    unparsed: /[rR]awInput/,
  },
  {
    name: "NestJS",
    docs: "https://docs.nestjs.com/controllers#request-object",
    parameters: [{ decorator: /^(Param|Query|Body)$/, parts: [""] }],
    checksNothing: oneOf(`Param Query Body Controller Get Post Put Patch Delete All HttpCode Header Version Api\\w+
      Use(Guards|Pipes|Interceptors) ClassSerializerInterceptor (Jwt|JwtAuth|Auth|Throttler)Guard
      Parse(Int|Float|Bool|Array|UUID|Enum|Date)Pipe ValidationPipe DefaultValuePipe`),
  },
];
