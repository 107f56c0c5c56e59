import { isOrdnaError } from '#client';
import { useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import type { Language } from './languages.js';

export interface Answer {
  text: string;
  milliseconds: number;
}

/** Runs one query at a time. A new run, a stop or leaving the page aborts it, and the server then cancels it. */
export function useQueryRun(language: Language) {
  const [request, setRequest] = useState<{ text: string; variables: string; at: number }>();
  const { data, error, isFetching } = useQuery({
    queryKey: ['run', request],
    enabled: request !== undefined,
    retry: false,
    staleTime: 'static',
    gcTime: 0,
    async queryFn({ signal }): Promise<Answer> {
      const start = performance.now();
      const result = await language.run(request!.text, request!.variables, signal);
      return { milliseconds: performance.now() - start, text: JSON.stringify(result, null, 2) };
    },
  });
  return {
    answer: data,
    error,
    isRunning: isFetching,
    /** The line that the error points at, while the editor still holds the text that ran. */
    faultyLineIn: (text: string) => (text === request?.text ? lineOf(error) : undefined),
    start: (text: string, variables: string) => setRequest({ text, variables, at: performance.now() }),
    stop: () => setRequest(undefined),
  };
}

function lineOf(error: Error | null): number | undefined {
  if (!isOrdnaError(error)) return undefined;
  if (error.code === 'INVALID_JSON') return Number(/\(line (\d+)/.exec(error.message)?.[1]) || undefined;
  return (error.details?.locations as { line: number }[] | undefined)?.[0]?.line;
}
